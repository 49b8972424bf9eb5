// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/correction.h"

#include "ops/maps/maps.h"
#include "ops/labelling/regions.h"
#include "tools/region/distances.h"

namespace edgewise::region {
namespace {

// A rank that moves by so many steps has changed, even if the usual tolerance hides that.
constexpr int kClearChange = 3;

// 1 for the cells that small changes lead to more easily from the strokes than from the pins of the
// other side.
Map nearer_to(const Scene& scene, const Map& strokes, int sign, const Values& pins) {
  constexpr float kNoStart = 1e3F;
  Values own = scene.cells.means_of(strokes);
  Values other = pins;
  for (int cell = 0; cell < scene.count(); ++cell) {
    own[cell] = own[cell] > 0 ? 0 : kNoStart;
    other[cell] = static_cast<float>(sign) * pins[cell] < -0.5F ? 0 : kNoStart;
  }
  own = path_costs(scene, own);
  std::ranges::transform(own, path_costs(scene, other), own.begin(), std::less_equal{});
  return scene.cells.painted(own);
}

}  // namespace

Map joined_to_strokes(const Map& changes, const Map& strokes) {
  Map joined(changes.area(), 1, 0);
  labelling::for_each_blob(
      larger_of(changes, strokes), 0, [&](const std::vector<labelling::Point>& pixels) {
        if (std::ranges::any_of(pixels,
                                [&](const auto& at) { return strokes(at.first, at.second) > 0; })) {
          for (const auto& [x, y] : pixels) {
            joined(x, y) = 1;
          }
        }
      });
  return joined;
}

void amend(const Scene& scene, const Values& pins, const Plane<Rank>& proposed, const Map& strokes,
           int sign, Plane<Rank>& ranks) {
  const Rect area = ranks.area();
  const Map allowed = nearer_to(scene, strokes, sign, pins);
  // Changes that the usual tolerance hides are joined on their own, or they would lead to others
  // far away.
  for (const bool is_shown : {false, true}) {
    const Map changes = map_of(area, [&](int x, int y) {
      const Rank old = ranks(x, y);
      const bool crosses = (proposed(x, y) >= kUsualRank) != (old >= kUsualRank);
      return allowed(x, y) > 0 && crosses == is_shown && old != kAdded && old != kTakenAway &&
             sign * (proposed(x, y) - old) >= (is_shown ? 1 : kClearChange);
    });
    const Map joined = joined_to_strokes(changes, strokes);
    for_each_pixel(area, [&](int x, int y) {
      ranks(x, y) = joined(x, y) * changes(x, y) > 0 ? proposed(x, y) : ranks(x, y);
    });
  }
  // Where a stroke was erased, its own rank must go.
  for_each_pixel(
      area, [&](int x, int y) { ranks(x, y) = strokes(x, y) > 0 ? proposed(x, y) : ranks(x, y); });
}

}  // namespace edgewise::region
