// SPDX-License-Identifier: LGPL-3.0-or-later
// Tells by a pixel's colour, at full size, which side of an outline it belongs to.
#pragma once

#include "image/raster.h"
#include "ops/palette/palette.h"
#include "tools/region/side_counts.h"

namespace edgewise::region {

class ColorClassifier {
 public:
  static constexpr float kStrongest = 5;  // log odds; colour alone says no more

  // `side_prior` covers the image coarsely. It is positive inside and negative outside, and a pixel
  // counts by its size. Something must be visible.
  ColorClassifier(const Image& image, const Map& side_prior, const ParallelFor& parallel_for);

  // The log odds for the inside. A colour that is rare on both sides is taken as not the texture's.
  [[nodiscard]] Map odds(const Raster& pixels, const ColorSpace& space) const;

 private:
  Palette palette_;
  SideCounts counts_;
};

}  // namespace edgewise::region
