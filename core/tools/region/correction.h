// SPDX-License-Identifier: LGPL-3.0-or-later
// Keeps a correction to the place that it is meant for. A search with the new strokes may change
// its mind anywhere, so only those changes count that hang together with a stroke.
#pragma once

#include "tools/region/model.h"
#include "tools/region/cell_graph.h"

namespace edgewise::region {

// 1 on the connected parts of `changes` and `strokes` that hold a stroke. Both are 0 or 1.
Map joined_to_strokes(const Map& changes, const Map& strokes);

// Takes the proposed ranks where they have moved in the direction `sign`, and are joined to the
// strokes that moved that way. `pins` are those of all marks, as in Brief.
void amend(const Scene& scene, const Values& pins, const Plane<Rank>& proposed, const Map& strokes,
           int sign, Plane<Rank>& ranks);

}  // namespace edgewise::region
