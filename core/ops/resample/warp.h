// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "tools/motion/flow.h"

namespace edgewise::motion {

// The pixels of `to` that the flow leads to from `area`. The weight is 0 where those are unknown.
Raster warp(const Raster& to, const Flow& flow, const Rect& area);

}  // namespace edgewise::motion
