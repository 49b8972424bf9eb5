// SPDX-License-Identifier: LGPL-3.0-or-later
// Quantisation, section 3.3.
#pragma once

#include "filters/cooccurrence/model.h"
#include "ops/palette/sampling.h"

namespace edgewise::cooccurrence {

// One cluster for each 8-bit grey, in order.
Palette grey_levels(const ColorSpace& space);

// Seeded k-means over at least one sample. There are fewer clusters if there are fewer colours.
// Grey samples and 256 clusters give grey_levels().
Palette choose_palette(ColorSamples samples, int clusters, const ColorSpace& space);

}  // namespace edgewise::cooccurrence
