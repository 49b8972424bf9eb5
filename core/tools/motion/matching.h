// SPDX-License-Identifier: LGPL-3.0-or-later
// What it costs to match two pixels: their truncated differences in colour and in gradient.
#pragma once

#include <vector>

#include "image/raster.h"

namespace edgewise::motion {

// A view, with a transparent margin to the left and the right.
struct Features {
  Features(const Raster& view, int margin);

  // The colours, the gradients across and down, and last the weight.
  std::vector<Map> planes;
  Rect area;
  int colors;
};

// For each pixel of `from`, the cost of the pixel of `to` that lies (dx, dy) away. Costs are on the
// scale of 0 to 1 for the worst match.
Map matching_costs(const Features& from, const Features& to, int dx, int dy,
                   const ParallelFor& parallel_for);

// The same for a field of offsets, with bilinear sampling.
Map matching_costs(const Features& from, const Features& to, const Map& dx, const Map& dy,
                   const ParallelFor& parallel_for);

}  // namespace edgewise::motion
