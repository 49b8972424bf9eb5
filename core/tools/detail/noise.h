// SPDX-License-Identifier: LGPL-3.0-or-later
// Tells a photo's noise from its detail. Noise is what its calmest places have too.
#pragma once

#include <array>

#include "image/raster.h"

namespace edgewise::detail {

class Noise {
 public:
  static constexpr int kReach = 28;  // pixels

  Noise(const Image& photo, const ParallelFor& parallel_for);

  struct Found {
    ColorPlanes colors;  // the part of the pixels' colours that is taken for noise
    Map share;           // of their finest detail, from 0 to 1
  };
  [[nodiscard]] Found in(const Image& photo, const Rect& area) const;

 private:
  static constexpr int kBands = 2;  // the grain, and the blotches of colour
  static constexpr int kTones = 6;

  std::array<std::array<float, kTones>, kBands> variances_{};
};

}  // namespace edgewise::detail
