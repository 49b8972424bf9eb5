// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <array>

#include "image/raster.h"

namespace edgewise {

// Rightwards and downwards, in the raster's pixels.
using Flow = std::array<Map, 2>;

// The pixels of `to` that the flow leads to from `area`. The weight is 0 where those are unknown.
Raster warp(const Raster& to, const Flow& flow, const Rect& area);

}  // namespace edgewise
