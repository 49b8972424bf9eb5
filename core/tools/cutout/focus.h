// SPDX-License-Identifier: LGPL-3.0-or-later
// Where a subject's edge is out of focus. Lengths are in the raster's pixels.
#pragma once

#include "tools/matte/measured_matte.h"

namespace edgewise::cutout {

inline constexpr int kBlurredEdge = 8;  // to either side of an edge that is far out of focus

// From 0 to 1: whether the colour changes much across the edge, but nowhere quickly.
struct Focus {
  explicit Focus(const Raster& photo);

  Map soft;
  Map very_soft;
};

// A matte can be no sharper than the photo. What it has of fine detail in a blur is the photo's
// grain, which would fray the edge.
void soften_like_photo(const Focus& focus, Map& matte, matte::Slopes& slopes);

}  // namespace edgewise::cutout
