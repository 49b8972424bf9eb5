// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/correction.h"

#include "ops/maps/maps.h"
#include "ops/marks/marks.h"
#include "tools/region/distances.h"

namespace edgewise::region {
namespace {

// A rank that moves by so many steps has changed, even if the usual tolerance hides that.
constexpr int kClearChange = 3;

// 1 for the cells that small changes lead to more easily from the strokes than from the seeds of
// the other side.
Map nearer_to(const CellGraph& graph, const Map& strokes, int sign, const Values& seeds) {
  constexpr float kNoStart = 1e3F;
  Values own = graph.cells.means_of(strokes);
  Values other = seeds;
  for (int cell = 0; cell < graph.count(); ++cell) {
    own[cell] = own[cell] > 0 ? 0 : kNoStart;
    other[cell] = static_cast<float>(sign) * seeds[cell] < -0.5F ? 0 : kNoStart;
  }
  own = path_costs(graph, own, kFittedWeights);
  std::ranges::transform(own, path_costs(graph, other, kFittedWeights), own.begin(),
                         std::less_equal{});
  return graph.cells.painted(own);
}

}  // namespace

void amend(const CellGraph& graph, const Values& seeds, const Plane<Rank>& proposed,
           const Map& strokes, int sign, Plane<Rank>& ranks) {
  const Rect area = ranks.area();
  const Map allowed = nearer_to(graph, strokes, sign, seeds);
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
