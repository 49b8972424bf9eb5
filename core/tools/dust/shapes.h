// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds dust by its shape, with a U-Net that sees about 100 pixels to each side. That shows flakes,
// translucent specks and whole fibres, of which the classifier sees too little. The classifier is
// the surer of the two for a small, opaque speck on a busy ground.
#pragma once

#include "ops/network/unet.h"
#include "tools/dust/marks.h"

namespace edgewise::dust {

class ShapeFinder {
 public:
  static constexpr int kWidest = 20;  // pixels of a mark
  static constexpr int kStep = 32;    // pixels; the sides of a tile are best multiples of this

  static std::span<const int16_t> fitted_weights();
  explicit ShapeFinder(std::span<const int16_t> weights);

  // For each polarity, the chance that a pixel of `tile` is dust, unless that is low. That part of
  // the planes must be 0 before. The tile's corner lies on even coordinates. `hints` has half the
  // size, and gets 1 where there may be either kind.
  void find(const Image& image, const Rect& tile, std::array<Scores, 2>& chances,
            Scores& hints) const;

 private:
  UNet network_;
};

}  // namespace edgewise::dust
