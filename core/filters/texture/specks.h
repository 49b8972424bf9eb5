// SPDX-License-Identifier: LGPL-3.0-or-later
// The filter leaves a pixel alone if every window over it holds something strong. On fur that gives
// single specks, and breaks a whisker into dots. Here specks go, and lines come back whole.
#pragma once

#include "image/host.h"
#include "image/pixels.h"

namespace edgewise::texture {

inline constexpr int kSpeckReach = 7;

// Moves `area` of the result by `amount`. All planes hold kSpeckReach pixels around it.
// `threshold` is the filter's, on the scale of the pixels.
void remove_specks(const ColorPlanes& original, const Plane<float>& weight, float threshold,
                   float amount, const Rect& area, ColorPlanes& result,
                   const ParallelFor& parallel_for);

}  // namespace edgewise::texture
