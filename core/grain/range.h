// SPDX-License-Identifier: LGPL-3.0-or-later
// A base is a sum of bands with unequal gains, and such a sum rings: beside a strong edge it can
// pass the darkest or the brightest tone that the photo has there.
#pragma once

#include "grain/base.h"

namespace edgewise::grain {

// Goes back towards the photo where it rings, by as much as keeps it within the tones nearby.
void keep_in_range(const Raster& pixels, Base& base, const ParallelFor& parallel_for);

}  // namespace edgewise::grain
