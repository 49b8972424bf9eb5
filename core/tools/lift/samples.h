// SPDX-License-Identifier: LGPL-3.0-or-later
// The parts of an image on which a texture is measured, so that measuring takes a bounded time.
#pragma once

#include <vector>

#include "image/raster.h"

namespace edgewise::lift {

// At most `count` tiles, spread evenly. Their corners lie on multiples of 16. The outer margin of
// a large scan is left out, as it often shows the scanner's lid.
std::vector<Rect> sample_tiles(const Rect& bounds, int side, int count);

// Whether `window` shows all of a texture: it is visible, and not much of it is burnt out.
bool is_measurable(const Raster& pixels, const Rect& window);

}  // namespace edgewise::lift
