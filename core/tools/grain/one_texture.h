// SPDX-License-Identifier: LGPL-3.0-or-later
// The base of one region: its texture is gone, and its form has sharp edges.
#pragma once

#include "tools/grain/base.h"
#include "tools/region/grain.h"

namespace edgewise::grain {

// `purity` says where the texture is, on the study copy. `forced` covers the image at any scale,
// and is 1 where nothing may be kept. `size` is a σ in the image's pixels.
Base base_of_region(const StudyCopy& copy, const Map& purity, const Map& forced,
                    const region::Grain& grain, double size, const ParallelFor& parallel_for);

// The same for creases. They are only as bold as where they were brushed, so that all bolder folds
// stay, and a stroke across a seam does not wipe it out.
Base base_of_cloth(const StudyCopy& copy, const Map& purity, const region::Grain& grain,
                   double size, const ParallelFor& parallel_for);

}  // namespace edgewise::grain
