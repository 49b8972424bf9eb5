// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "image/raster.h"

namespace edgewise::motion {

// Sets to -1 the small patches whose disparity is unlike all around them.
void reject_specks(Map& disparity);

// Replaces the disparities that are below 0. Each takes the farther of its row's two nearest good
// ones, because what is hidden lies behind. A weighted median then clears the streaks.
void fill_occlusions(const Raster& view, Map& disparity, const ParallelFor& parallel_for);

}  // namespace edgewise::motion
