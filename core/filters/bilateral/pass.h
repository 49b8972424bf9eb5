// SPDX-License-Identifier: LGPL-3.0-or-later
// One iteration of the bilateral filter, by either of two methods.
#pragma once

#include <cmath>

#include "image/host.h"
#include "image/pixels.h"

namespace edgewise::bilateral {

struct Pass {
  const ColorPlanes& lab;
  const Plane<float>& weight;
  Rect valid;  // the part of the image within reach of `area`; its border repeats outwards
  Rect area;
  double spatial_sigma;
  double range_sigma;
  ColorPlanes& result;
};

inline int window_radius(double spatial_sigma) {
  return static_cast<int>(std::ceil(2 * spatial_sigma));
}

// Visits every pair of pixels in a window, so its cost grows with σ².
inline constexpr int kMaxPairRadius = 10;  // about here the two methods take the same time
inline constexpr int kPairTileSide = 304;  // two rows and their weights fit in the first cache
void sum_pairs(const Pass& pass, const ParallelFor& parallel_for);

// Describes the colours in each square cell of about σ by a few Gaussians, and lets those stand for
// its pixels. Its cost does not grow with σ. Cells are counted from the image's corner.
int cell_side(double spatial_sigma);
void sum_cells(const Pass& pass, const ParallelFor& parallel_for);

}  // namespace edgewise::bilateral
