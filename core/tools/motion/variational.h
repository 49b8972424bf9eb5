// SPDX-License-Identifier: LGPL-3.0-or-later
// T. Brox, A. Bruhn, N. Papenberg and J. Weickert, "High Accuracy Optical Flow Estimation Based on
// a Theory for Warping", ECCV 2004: colours and gradients stay the same along the motion, and the
// motion is smooth. Here it is less so across the image's edges.
#pragma once

#include "tools/motion/flow.h"

namespace edgewise::motion {

// Improves a flow that is right to about a pixel.
void refine_flow(const Raster& from, const Raster& to, Flow& flow, const ParallelFor& parallel_for);

}  // namespace edgewise::motion
