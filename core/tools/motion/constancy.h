// SPDX-License-Identifier: LGPL-3.0-or-later
// The data terms of Brox et al., linearised around a flow.
#pragma once

#include <array>

#include "tools/motion/flow.h"

namespace edgewise::motion {

// The upper triangle of a 3 x 3 matrix J. A step (du, dv) leaves the squared error
// (du, dv, 1) J (du, dv, 1)ᵀ.
using Tensor = std::array<Map, 6>;

// One for the colours and one for their gradients. Both are 0 where the match is not visible.
std::array<Tensor, 2> constancy_tensors(const Raster& from, const Raster& to, const Flow& flow,
                                        const ParallelFor& parallel_for);

}  // namespace edgewise::motion
