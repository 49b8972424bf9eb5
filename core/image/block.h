// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <functional>

#include "image/host.h"
#include "image/image.h"
#include "image/pixels.h"

namespace edgewise {

// One block's way from the input to the output. It reads the block and a margin once, and keeps the
// block's own pixels to blend the result into.
class Block {
 public:
  Block(const Image& input, const Rect& area, int margin, const ParallelFor& parallel_for)
      : Block(input, area, area.grown(margin), parallel_for) {}
  // For a margin that differs from side to side.
  Block(const Image& input, const Rect& area, const Rect& with_margin,
        const ParallelFor& parallel_for);

  [[nodiscard]] const Rect& area() const { return area_; }
  // The block and as much of its margin as lies inside the image.
  [[nodiscard]] const Rect& known() const { return known_; }
  [[nodiscard]] const ParallelFor& parallel_for() const { return parallel_for_; }

  void for_each_band(const Rect& area, const std::function<void(const Rect& band)>& work) const;

  // Hands known() to `take` in bands of interleaved pixels.
  void read(const std::function<void(const Plane<float>& packed)>& take);
  // Unpacks known() into the planes, which it moves there.
  void read(ColorPlanes& color, Plane<float>& weight);
  // The same for a second image with the input's bounds, whose alpha multiplies the weight.
  void read_guide(const Image& guide, ColorPlanes& color, Plane<float>& weight) const;

  void write(const Result& result, Image& output) const;
  void write_unchanged(Image& output) const { output.write(original_); }

 private:
  const Image& input_;
  const ParallelFor& parallel_for_;
  Rect area_;
  Rect known_;
  Plane<float> original_;
};

}  // namespace edgewise
