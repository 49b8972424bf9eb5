// SPDX-License-Identifier: LGPL-3.0-or-later
// The motion of pixels that the other frame does not show. They are told by the check of N.
// Sundaram, T. Brox and K. Keutzer, "Dense Point Trajectories by GPU-Accelerated Large Displacement
// Optical Flow", ECCV 2010, equation 6, and filled along geodesics as in J. Revaud et al.,
// "EpicFlow", CVPR 2015.
#pragma once

#include "ops/resample/warp.h"

namespace edgewise::motion {

// 1 where the way there and back does not end where it began, and else 0.
Map find_hidden(const Flow& there, const Flow& back);

// Each hidden pixel takes the motion of the seen one that it reaches across the fewest edges.
void fill_hidden(const Raster& frame, const Map& hidden, Flow& flow);

}  // namespace edgewise::motion
