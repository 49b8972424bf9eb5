// SPDX-License-Identifier: LGPL-3.0-or-later
// Fills marks from the pixels around them, along the direction in which the picture changes least.
#pragma once

#include "image/raster.h"

namespace edgewise::dust {

// How far filled() reads for marks up to this width, in pixels.
constexpr int fill_reach(int width) { return 2 * width + 8; }

// The colours of `area`, with new ones where `marks` is above 0. That covers the pixels' area.
ColorPlanes filled(const Raster& pixels, const Map& marks, int width, const Rect& area);

}  // namespace edgewise::dust
