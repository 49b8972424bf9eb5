// SPDX-License-Identifier: LGPL-3.0-or-later
// Between pixels and a coarser grid of nodes. Node (i, j) lies on pixel (i, j) × spacing, and its
// window is a tent that ends at the next nodes. There and back gives a cheap local mean.
#pragma once

#include "image/raster.h"

namespace edgewise {

// The nodes whose windows hold pixels of `area`, and the pixels of those windows. No coordinate of
// `area` may be negative.
constexpr Rect nodes_over(const Rect& area, int spacing) {
  return Rect::between(area.x / spacing, area.y / spacing, divide_up(area.right() - 1, spacing) + 1,
                       divide_up(area.bottom() - 1, spacing) + 1);
}
constexpr Rect windows_of(const Rect& nodes, int spacing) {
  return Rect::between((nodes.x - 1) * spacing + 1, (nodes.y - 1) * spacing + 1,
                       nodes.right() * spacing, nodes.bottom() * spacing);
}

// Sums value × tent. Outside the map, values are 0.
Map tent_sums(const Map& map, int spacing, const Rect& nodes);
// Bilinear.
Map between_nodes(const Map& values, int spacing, const Rect& area);
// Bicubic, so that it has no creases. It reads one more node to each side, where `values` has one.
Map smoothly_between_nodes(const Map& values, int spacing, const Rect& area);

}  // namespace edgewise
