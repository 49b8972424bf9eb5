// SPDX-License-Identifier: LGPL-3.0-or-later
// A cell graph's borders as lists of neighbours, each with a number.
#pragma once

#include "tools/region/cell_graph.h"

namespace edgewise::region {

struct Link {
  int to;
  float value;
};

using Links = std::vector<std::vector<Link>>;

template <class ValueOf>
Links links_of(const CellGraph& graph, const ValueOf& value_of) {
  Links links(graph.count());
  for (const Border& border : graph.borders) {
    const float value = value_of(border);
    links[border.a].push_back({border.b, value});
    links[border.b].push_back({border.a, value});
  }
  return links;
}

}  // namespace edgewise::region
