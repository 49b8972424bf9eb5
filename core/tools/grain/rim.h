// SPDX-License-Identifier: LGPL-3.0-or-later
// Joins a base to the photo along the outline, so that smoothing makes no edge of its own.
#pragma once

#include "tools/grain/base.h"

namespace edgewise::grain {

// The base bends towards the colours that the photo has just inside the outline, which keeps a
// contact shadow. Where the outline is out of focus, the smoothing also sets in gradually.
// `size` is in the pixels of the study copy.
void meet_the_rim(const Raster& pixels, const Map& purity, double size, Base& base,
                  const ParallelFor& parallel_for);

// The matte is sharp even where the photo is out of focus, and would cut a step into it. There the
// change sets in gradually. `size` is as above.
void fade_at_soft_outlines(const Raster& pixels, const Map& purity, double size, Base& base,
                           const ParallelFor& parallel_for);

// A scrap of the matte that is far from every pure pixel has no colours of its own to be filled
// with. It stays as it is.
void spare_scraps(const Map& purity, Base& base, const ParallelFor& parallel_for);

}  // namespace edgewise::grain
