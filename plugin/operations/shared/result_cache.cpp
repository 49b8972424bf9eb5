// SPDX-License-Identifier: LGPL-3.0-or-later
#include "operations/shared/result_cache.h"

#include "image/tiling.h"

namespace edgewise {

ResultCache::ResultCache(const Rect& extent, const Babl* format, int cell_side)
    : store_(extent, format), side_(cell_side) {}

std::vector<Rect> ResultCache::missing_cells(const Rect& area) const {
  if (area.empty()) {
    return {};
  }
  const Rect whole_cells =
      Rect::between(area.x - area.x % side_, area.y - area.y % side_, round_up(area.right(), side_),
                    round_up(area.bottom(), side_));
  std::vector<Rect> cells = split(whole_cells.within(bounds()), side_, side_);
  std::erase_if(cells, [&](const Rect& cell) { return done_.contains({cell.x, cell.y}); });
  return cells;
}

void ResultCache::copy(const Rect& area, BufferImage& target, const Compute& compute) {
  for (const Rect& cell : missing_cells(area)) {
    compute(store_, cell);
    done_.emplace(cell.x, cell.y);
  }
  store_.copy_to(target, area);
}

void ResultCache::discard(const Rect& area) {
  std::erase_if(done_, [&](const std::pair<int, int>& corner) {
    return !Rect{corner.first, corner.second, side_, side_}.within(area).empty();
  });
}

}  // namespace edgewise
