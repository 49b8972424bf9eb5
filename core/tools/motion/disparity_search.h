// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <functional>
#include <span>

#include "image/raster.h"

namespace edgewise::motion {

using AdjustCosts = std::function<void(int disparity, Map& costs)>;

struct Disparities {
  Map values;  // -1 where the two views disagree, or where another one fits as well
  Map costs;
};

// The best of the disparities, which ascend, to a part of a pixel.
Disparities search_disparities(const Raster& left, const Raster& right,
                               std::span<const int> disparities, const AdjustCosts& adjust,
                               const ParallelFor& parallel_for);

// Raises the costs a little where the disparity is far from the guess.
void favor_guess(const Map& guess, int disparity, Map& costs);

}  // namespace edgewise::motion
