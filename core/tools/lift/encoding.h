// SPDX-License-Identifier: LGPL-3.0-or-later
// The values in which a texture simply adds to the picture: a curve on each colour, and then
// opponent colours, the first of which is the brightness.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "image/raster.h"

namespace edgewise::lift {

class Encoding {
 public:
  Encoding() : Encoding([](float) { return 1.0F; }) {}
  // `slope` is the curve's, for tones from 0 to 1. Beyond them the curve is straight.
  explicit Encoding(const std::function<float(float tone)>& slope);

  // Dots of ink average in linear light.
  static Encoding linear_light();
  // Measures how a texture's strength follows the tone, and evens that out: a variance-stabilising
  // transform. The slope is 1 at the image's usual tone.
  static Encoding stabilizing(const std::vector<Raster>& samples);

  [[nodiscard]] ColorPlanes encode(const ColorPlanes& color) const;
  // What `color` loses if its encoded values lose `part`, in `area`. Planes that `part`
  // lacks count as 0.
  [[nodiscard]] ColorPlanes loss_of(const ColorPlanes& color, const ColorPlanes& part,
                                    const Rect& area) const;
  [[nodiscard]] float slope_at(float tone) const;

  // A curve of straight pieces. A table would be slower, as vectors read it one lane at a time.
  struct Polyline {
    static constexpr int kPieces = 16;
    std::array<float, kPieces> starts{};  // the first piece also serves all values below 0
    std::array<float, kPieces> bends{};   // each slope, less the one before
  };

 private:
  Polyline forward_;
  Polyline inverse_;
};

// How much each pixel counts. A texture is as strong under partial alpha, so only faint pixels
// fade.
Map visibility_of(const Raster& pixels);

// The mean around each pixel of `area`, by tents of this spacing. The maps cover the same area.
// It must have no creases: they would stay in the picture when their opposites go with the detail.
class LocalMean {
 public:
  LocalMean(const Map& visible, int spacing, const Rect& area);
  [[nodiscard]] Map of(const Map& values) const;
  // The rest, times the visibility.
  [[nodiscard]] Map detail_of(const Map& values, const Map& mean) const;
  [[nodiscard]] Map detail_of(const Map& values) const { return detail_of(values, of(values)); }

 private:
  const Map& visible_;
  bool is_opaque_;
  int spacing_;
  Rect area_;
  Map totals_;
};

}  // namespace edgewise::lift
