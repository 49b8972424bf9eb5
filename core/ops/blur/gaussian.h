// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "image/host.h"
#include "image/raster.h"

namespace edgewise {

// The kernel ends at 4σ.
int gaussian_radius(double sigma);

// Fills `area` of `to`. Outside `valid`, the nearest value inside repeats.
void gaussian_blur(const Plane<float>& from, const Rect& valid, double sigma, const Rect& area,
                   Plane<float>& to, const ParallelFor& parallel_for);

Map blurred(const Map& map, double sigma, const ParallelFor& parallel_for = kSerial);

// A blur in which each pixel counts by its weight.
Map blurred_within(const Map& map, const Map& weight, double sigma,
                   const ParallelFor& parallel_for = kSerial);

}  // namespace edgewise
