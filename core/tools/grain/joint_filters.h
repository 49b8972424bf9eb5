// SPDX-License-Identifier: LGPL-3.0-or-later
// Two joint bilateral filters. A range is a root mean square over the colours, for each pixel.
#pragma once

#include "image/raster.h"

namespace edgewise::grain {

// Q. Zhang, X. Shen, L. Xu and J. Jia, "Rolling Guidance Filter", ECCV 2014. `first_guide` is a
// blur by `form_sigma`, which has removed all that is small. What it still shows gets its edges
// back, and all else is blurred by the smaller `sigma`. No weight may be 0.
ColorPlanes rolling_guidance(const ColorPlanes& color, const ColorPlanes& first_guide,
                             const Map& weight, const Map& range, double form_sigma, double sigma,
                             const ParallelFor& parallel_for);

// Sharpens the edges of `smooth`, which was enlarged twofold, after J. Kopf et al., "Joint
// Bilateral Upsampling", SIGGRAPH 2007. A pixel takes a mean of the smooth colours around it,
// mostly of those that are like its own in `photo`. So no texture comes back, except as the shape
// of an edge.
ColorPlanes snap_edges(const ColorPlanes& smooth, const Raster& photo, const Map& range,
                       const ParallelFor& parallel_for);

struct Tap {
  int dx;
  int dy;
  float weight;
};

}  // namespace edgewise::grain
