// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "image/host.h"
#include "image/plane.h"

namespace edgewise {

// The kernel ends at 4σ.
int gaussian_radius(double sigma);

// Fills `area` of `to`. Outside `valid`, the nearest value inside repeats.
void gaussian_blur(const Plane<float>& from, const Rect& valid, double sigma, const Rect& area,
                   Plane<float>& to, const ParallelFor& parallel_for);

}  // namespace edgewise
