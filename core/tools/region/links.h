// SPDX-License-Identifier: LGPL-3.0-or-later
// A scene's borders as lists of neighbours, each with a number.
#pragma once

#include "tools/region/cell_graph.h"

namespace edgewise::region {

struct Link {
  int to;
  float value;
};

using Links = std::vector<std::vector<Link>>;

template <class ValueOf>
Links links_of(const Scene& scene, const ValueOf& value_of) {
  Links links(scene.count());
  for (const Border& border : scene.borders) {
    const float value = value_of(border);
    links[border.a].push_back({border.b, value});
    links[border.b].push_back({border.a, value});
  }
  return links;
}

}  // namespace edgewise::region
