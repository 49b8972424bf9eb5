// SPDX-License-Identifier: LGPL-3.0-or-later
// A screen whose dots are too large for the windows. A smaller copy still holds all of its picture.
#pragma once

#include "ops/streaks/streaks.h"
#include "tools/lift/encoding.h"

namespace edgewise::lift {

// The mean of each square, in linear light.
Raster reduced_in_light(const Image& image, std::span<const Streak> streaks, int factor,
                        const ParallelFor& parallel_for);

}  // namespace edgewise::lift
