// SPDX-License-Identifier: LGPL-3.0-or-later
// A background out of focus: each point of it spreads over a disc, in linear light.
#pragma once

#include "image/block.h"
#include "image/raster.h"

namespace edgewise::subject {

int reach_of_lens(int radius);  // with no margin

// The maps and `color` cover block.known(). Replaces the colours of block.area(). Pixels within
// `margin` of the subject hardly count.
void blur_like_a_lens(const Block& block, const ColorSpace& space, const Map& matte,
                      const Map& weight, int radius, int margin, ColorPlanes& color);

}  // namespace edgewise::subject
