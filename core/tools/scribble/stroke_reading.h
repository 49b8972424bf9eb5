// SPDX-License-Identifier: LGPL-3.0-or-later
// Strokes as people make them: faint or soft, on a plain ground or on a copy of the photo, and
// perhaps saved as a JPEG. This works out which it is, and shows them as solid strokes on
// transparency.
#pragma once

#include <memory>
#include <vector>

#include "tools/scribble/seeds.h"

namespace edgewise::scribble {

enum class StrokeKind : bool { kWhiteAndBlack, kColors };

class StrokeReading {
 public:
  // The images have the same bounds. Throws if strokes cannot be told from their ground.
  StrokeReading(const Image& photo, const Image& strokes, StrokeKind kind,
                const ParallelFor& parallel_for);

  // It is valid while this and the images are, which must show what the constructor's did.
  [[nodiscard]] std::unique_ptr<const Image> solid(const Image& photo, const Image& strokes) const;
  // Exact colours stay on their plain ground, by which a stroke's rim can be told.
  [[nodiscard]] std::optional<Color> kept_ground() const;

 private:
  class Solid;
  enum class Ground : uint8_t {
    kTransparent,
    kPlain,
    kPhoto,
    kNone /* the layer is taken as it is */
  };
  struct Dab {
    float strength;  // about the brush's opacity
    Color color;
  };

  void find_ground(const Image& photo, const Image& strokes);
  void find_peaks(const Image& photo, const Image& strokes, const ParallelFor& parallel_for);
  void find_palette(const Image& photo, const Image& strokes, const ParallelFor& parallel_for);
  template <class Visit>
  void for_each_dab(const Image& photo, const Image& strokes, const Rect& area,
                    const Visit& visit) const;
  [[nodiscard]] Dab dab_on(const Color& ground, const Color& seen) const;
  [[nodiscard]] bool counts(const Dab& dab, int x, int y) const;

  StrokeKind kind_;
  Ground ground_ = Ground::kTransparent;
  Color plain_{};
  bool is_noisy_ = false;  // a copy of the photo that has been compressed
  int cell_;
  Map peaks_;  // the greatest strength near each cell
  bool are_colors_exact_ = true;
  std::vector<Color> palette_;  // empty if the colours are exact
};

}  // namespace edgewise::scribble
