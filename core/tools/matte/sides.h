// SPDX-License-Identifier: LGPL-3.0-or-later
// The colours of the subject and of the background near each place, as two normal distributions.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ops/palette/rgb.h"

namespace edgewise::matte {

using rgb::color_at;
using rgb::dot;
using rgb::Rgb;
using rgb::Symmetric;

class Sides {
 public:
  static constexpr int kScales = 3;
  static constexpr int kFeaturesPerScale = 8;

  // The maps say how much each pixel counts for that side.
  Sides(const Raster& photo, const Map& subject, const Map& background,
        const ParallelFor& parallel_for);

  // Writes kScales * kFeaturesPerScale numbers of about unit size: how the colour lies between the
  // sides.
  void describe(int x, int y, const Rgb& color, std::span<float> features) const;

  static constexpr int kValuesPerCell = 28;

 private:
  std::array<Plane<float>, kScales> grids_;
};

}  // namespace edgewise::matte
