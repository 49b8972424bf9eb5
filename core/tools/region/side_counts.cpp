// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/side_counts.h"

#include <numeric>

namespace edgewise::region {
namespace {

constexpr std::array kWindow{0.12F, 0.23F, 0.3F, 0.23F, 0.12F};  // over nodes
// What the whole side adds to each node, as a share of an average node's count. It speaks where
// the side is far away.
constexpr float kWholeSideShare = 0.05F;

Histograms spread(const Histograms& counts, int columns, int dx, int dy) {
  const Rect grid{0, 0, columns, counts.cells() / columns};
  const int reach = kWindow.size() / 2;
  Histograms result(counts.cells(), counts.bins());
  for_each_pixel(grid, [&](int x, int y) {
    for (int step = -reach; step <= reach; ++step) {
      if (grid.contains(x + step * dx, y + step * dy)) {
        add_scaled(counts[(y + step * dy) * columns + x + step * dx], kWindow[step + reach],
                   result[y * columns + x]);
      }
    }
  });
  return result;
}

}  // namespace

SideCounts::SideCounts(const Rect& area, int spacing, int bins)
    : spacing_(spacing),
      columns_((area.width - 1) / spacing + 2),
      rows_((area.height - 1) / spacing + 2),
      sides_{Histograms(columns_ * rows_, bins), Histograms(columns_ * rows_, bins)} {}

void SideCounts::finish() {
  const int nodes = columns_ * rows_;
  float total = 0;
  for (const Histograms& side : sides_) {
    const Values counts = side.times(Values(side.bins(), 1));
    total += std::reduce(counts.begin(), counts.end());
  }
  for (Histograms& side : sides_) {
    const Values whole = side.mixed(Values(nodes, 1));
    side = spread(spread(side, columns_, 1, 0), columns_, 0, 1);
    for (int node = 0; node < nodes; ++node) {
      add_scaled(whole, kWholeSideShare * total / static_cast<float>(nodes), side[node]);
      scale_to_one(side[node]);
    }
  }
}

}  // namespace edgewise::region
