// SPDX-License-Identifier: LGPL-3.0-or-later
// How coarse a texture is.
#pragma once

#include "ops/study/overview.h"
#include "tools/region/grain.h"

namespace edgewise::grain {

// Of the texture under `sample`, a weight that covers the image at any scale. A flat colour has no
// bands.
region::Grain measure_grain(const StudyCopy& copy, const Map& sample,
                            const ParallelFor& parallel_for);

// The same grain in a photo with `zoom` times as many pixels along a side.
region::Grain zoomed(region::Grain grain, double zoom);

// Of all the bands that a blur of `size` touches.
float contrast_up_to(const region::Grain& grain, double size);

// Between the bands, and level beyond them.
float contrast_at(const region::Grain& grain, double size);

}  // namespace edgewise::grain
