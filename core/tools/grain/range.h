// SPDX-License-Identifier: LGPL-3.0-or-later
// A look is a sum of bands with unequal gains, and such a sum rings: beside a strong edge it can
// pass the darkest or the brightest tone that the photo has there.
#pragma once

#include "image/raster.h"

namespace edgewise::grain {

// The tones that a photo has near each place.
class ToneRange {
 public:
  ToneRange(const Raster& pixels, const Rect& bounds);

  // Shortens those changes that would take a pixel out of the range. They cover a part of `own`.
  void limit(const ColorPlanes& own, ColorPlanes& changes) const;

 private:
  Rect bounds_;
  Map low_;
  Map high_;
};

}  // namespace edgewise::grain
