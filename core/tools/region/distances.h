// SPDX-License-Identifier: LGPL-3.0-or-later
// Two measures of how hard it is to get from some cells to each of the others. Both let a texture
// change gradually, as from sun to shade or from near to far, and both charge for a sudden change.
#pragma once

#include "tools/region/cell_graph.h"
#include "tools/region/weights.h"

namespace edgewise::region {

// The cost of the cheapest path. `costs` is what it costs to start from each cell.
Values path_costs(const CellGraph& graph, Values costs, const Weights& weights);

// Neighbouring regions are merged, the most alike first, and the chosen cells start as one. Gives
// the highest cost that had to be paid before each cell joined them, up to 1. A path slips through
// one weak spot in a boundary, but this sees all of it.
Values merging_costs(const CellGraph& graph, const std::vector<bool>& chosen,
                     const Weights& weights);

}  // namespace edgewise::region
