// SPDX-License-Identifier: LGPL-3.0-or-later
// Smaller copies, in which each pixel is the mean of those that it covers.
#pragma once

#include "image/raster.h"

namespace edgewise {

// The least factor that leaves at most so many pixels.
int reduction_for(const Rect& bounds, int64_t pixels);

// `variance`, if given, gets what each pixel hides: the variance of its square, as a mean over the
// colours.
Raster read_reduced(const Image& image, int factor, const ParallelFor& parallel_for,
                    Map* variance = nullptr);
Raster halved(const Raster& raster);

// For any ratio of sizes: `map` is laid over `area`.
Map averaged_onto(const Map& map, const Rect& area);

// Sums weight x value over squares with a side of `factor`, which start at the image's corner.
// Without values, it sums the weight. `band` is whole rows of `sums`, which cover the weight's.
void sum_blocks(const Map& weight, const Map* values, int factor, const Rect& band, Map& sums);

}  // namespace edgewise
