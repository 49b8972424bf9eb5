// SPDX-License-Identifier: LGPL-3.0-or-later
// A window assumes one disparity, but on a floor or a table that grows from row to row. In a right
// view that is sheared by as much, such a surface faces the camera again.
#pragma once

#include "tools/motion/disparity_search.h"

namespace edgewise::motion {

// For a band of rows. If much of it matched badly, this takes what matches better as a floor.
void find_floor(const Raster& left, const Raster& right, int range, Disparities& found);

}  // namespace edgewise::motion
