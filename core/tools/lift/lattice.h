// SPDX-License-Identifier: LGPL-3.0-or-later
// The peaks of one regular pattern lie on a lattice: each is a sum of two basic waves.
#pragma once

#include "tools/lift/peaks.h"

namespace edgewise::lift {

// Paper and screens repeat in two directions. Planks, blinds and stripes do so in one.
bool span_a_lattice(const std::vector<Peak>& peaks);

// Whether both basic waves are about as long, and about as strong all over a copy that is `factor`
// times smaller. Those of a tiled wall are only in a part of it. `peaks` must have the strongest
// first.
bool covers_evenly(const std::vector<Peak>& peaks, const Map& reduced, int factor);

// Drops the long waves that are beside the lattice of the strongest, since they are picture.
// `peaks` must have the strongest first.
void keep_to_lattice(std::vector<Peak>& peaks);

}  // namespace edgewise::lift
