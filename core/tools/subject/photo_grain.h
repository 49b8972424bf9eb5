// SPDX-License-Identifier: LGPL-3.0-or-later
// A photo's own grain, to give back to a blur. Tiles of it are cut from the photo's calmest places.
#pragma once

#include <array>
#include <vector>

#include "image/raster.h"
#include "tools/subject/subject.h"

namespace edgewise::subject {

class PhotoGrain {
 public:
  static constexpr int kTones = 6;
  using Deviations = std::array<float, kTones>;

  // With `has_grain_by_tone`, each tone of the background tells its own strength. Older models take
  // it from the whole photo, and stay near that of the calmest tone.
  PhotoGrain(const Image& photo, const Found& subject, const ParallelFor& parallel_for);

  // Adds so much of it to `area` of the colours, as strong as it is at their tone.
  void add(const Rect& area, float amount, ColorPlanes& color) const;

 private:
  std::vector<ColorPlanes> tiles_;  // each with a standard deviation of 1
  Deviations deviations_{};
};

}  // namespace edgewise::subject
