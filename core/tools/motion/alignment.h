// SPDX-License-Identifier: LGPL-3.0-or-later
// How the two views of a stereo pair lie to each other, from a few points that are easy to match.
#pragma once

#include <vector>

#include "image/raster.h"

namespace edgewise::motion {

// What lies at (x, y) from the middle of the left view lies offset + turn x + zoom y rows lower in
// the right one.
struct Alignment {
  float offset = 0;
  float turn = 0;
  float zoom = 0;
  // Of the points, once the right view is aligned. They ascend. There are none if too few match.
  std::vector<float> disparities;
};

Alignment find_alignment(const Raster& left, const Raster& right, const ParallelFor& parallel_for);

// The right view with its rows on the left one's, moved `shift` pixels to the right.
Raster aligned(Raster right, const Alignment& alignment, int shift,
               const ParallelFor& parallel_for);

}  // namespace edgewise::motion
