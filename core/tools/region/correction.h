// SPDX-License-Identifier: LGPL-3.0-or-later
// Keeps a correction to the place that it is meant for. A search with the new strokes may change
// its mind anywhere, so only those changes count that hang together with a stroke.
#pragma once

#include "tools/region/cell_graph.h"
#include "tools/region/model.h"

namespace edgewise::region {

// Takes the proposed ranks where they have moved in the direction `sign`, and are joined to the
// strokes that moved that way. `seeds` are those of all marks, as in Priors.
void amend(const CellGraph& graph, const Values& seeds, const Plane<Rank>& proposed,
           const Map& strokes, int sign, Plane<Rank>& ranks);

}  // namespace edgewise::region
