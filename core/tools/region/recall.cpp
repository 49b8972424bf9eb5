// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/recall.h"

#include "ops/maps/maps.h"

namespace edgewise::region {

Recalled recall(const recognition::Thumbnail& known, const std::vector<Rank>& ranks,
                const recognition::Match& match, const Rect& area) {
  const Rect& old = known.overview;
  const Rect grid = known.grid();
  const Rect& under = match.differs.area();
  const Map changed = dilated(match.differs, 1);
  Recalled recalled{Plane<Rank>(area), Map(area, 1, 0)};
  for_each_pixel(area, [&](int x, int y) {
    const recognition::Place place =
        match.pose.to_model({(x + 0.5) / area.width, (y + 0.5) / area.height});
    const auto column = static_cast<int>(std::clamp(place[0], 0.0, old.width - 1.0));
    const auto row = static_cast<int>(std::clamp(place[1], 0.0, old.height - 1.0));
    recalled.ranks(x, y) = ranks[row * old.width + column];
    const auto sample = [](int pixel, int samples, int pixels) {
      return static_cast<int>(int64_t{pixel} * samples / pixels);
    };
    const bool is_within = std::abs(place[0] - column) < 2 && std::abs(place[1] - row) < 2;
    const bool is_same =
        changed(std::clamp(sample(column, grid.width, old.width), under.x, under.right() - 1),
                std::clamp(sample(row, grid.height, old.height), under.y, under.bottom() - 1)) == 0;
    recalled.is_known(x, y) = is_within && is_same ? 1 : 0;
  });
  return recalled;
}

}  // namespace edgewise::region
