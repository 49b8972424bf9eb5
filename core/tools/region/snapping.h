// SPDX-License-Identifier: LGPL-3.0-or-later
// Moves an outline from the borders of cells to the pixels of the overview.
#pragma once

#include "ops/cues/cues.h"

namespace edgewise::region {

// Log odds at which a pixel is on its side whatever its colour.
inline constexpr float kCertain = 8;

// `region` is 0 or 1. Gives the log odds that each pixel belongs to it, from -kCertain to kCertain.
// `seeds` is 1 or -1 where the user has decided, and else 0.
Map snap_outline(const Map& region, const Map& seeds, const Overview& overview, const CueMaps& cues,
                 const ParallelFor& parallel_for);

}  // namespace edgewise::region
