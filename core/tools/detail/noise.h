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

  // The photo's luma less its noise, as a grey raster.
  [[nodiscard]] Raster calm_luma(const Image& photo, const Rect& area,
                                 const ParallelFor& parallel_for) const;

 private:
  void calm_tile(const Image& photo, const Rect& tile, Raster& calm) const;

  static constexpr int kBands = 2;  // the grain, and its blotches
  static constexpr int kTones = 6;

  std::array<std::array<float, kTones>, kBands> variances_{};
};

}  // namespace edgewise::detail
