// SPDX-License-Identifier: LGPL-3.0-or-later
// Before a wall, the sky or a blur, the background behind the edge is as good as known. A pixel's
// colour then tells its coverage, down to a single hair: A. R. Smith and J. F. Blinn, "Blue Screen
// Matting", SIGGRAPH 1996. The general matte cannot count on that, and is more cautious.
#pragma once

#include "tools/matte/measured_matte.h"

namespace edgewise::cutout {

struct Keying {
  matte::Slopes slopes;
  Map confusion;  // from 0 to 1, where the background has the subject's own colours in it
};

// Keys the matte anew where its background is plain and unlike the subject. `hair` is from 0 to 1,
// and says where the user has asked for that.
Keying key_on_plain_ground(const Raster& photo, const Map& hair, Map& matte,
                           const ParallelFor& parallel_for);

}  // namespace edgewise::cutout
