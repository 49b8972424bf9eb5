// SPDX-License-Identifier: LGPL-3.0-or-later
// Which pixels of a photo can tell about its haze.
#pragma once

#include "image/raster.h"

namespace edgewise::haze {

// The photo without a frame or a white margin.
Rect within_border(const Raster& photo);

// 1 for the visible pixels of `scene`, but 0 in and around a sun or a lamp: those are brighter than
// the haze, and would be taken for it. Something that is less than `least_side` across cannot be.
Map find_evidence(const Raster& photo, const Rect& scene, int least_side);

}  // namespace edgewise::haze
