// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <span>

#include "image/host.h"
#include "image/plane.h"

namespace edgewise {

// Fills whole vectors of `area` with the weighted mean in the square around each pixel, or with 0
// where all weights are 0. `from` and `weight` cover the same area.
void box_blur(std::span<const Plane<float>> from, const Plane<float>& weight, int radius,
              const Rect& area, std::span<Plane<float>> to, const ParallelFor& parallel_for);

}  // namespace edgewise
