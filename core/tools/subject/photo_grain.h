// SPDX-License-Identifier: LGPL-3.0-or-later
// A photo's own grain, to give back to a blur. Tiles of it are cut from the photo's calmest places.
#pragma once

#include <array>
#include <vector>

#include "image/raster.h"

namespace edgewise::subject {

class PhotoGrain {
 public:
  PhotoGrain(const Image& photo, const ParallelFor& parallel_for);

  // Adds so much of it to `area` of the colours, as strong as it is at their tone.
  void add(const Rect& area, float amount, ColorPlanes& color) const;

 private:
  static constexpr int kTones = 6;

  std::vector<ColorPlanes> tiles_;  // each with a standard deviation of 1
  std::array<float, kTones> deviations_{};
};

}  // namespace edgewise::subject
