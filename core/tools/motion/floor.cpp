// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/floor.h"

#include <algorithm>
#include <numeric>

#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::motion {
namespace {

constexpr float kSlope = 0.8F;  // pixels of disparity for each row; a plain window copes with half
constexpr float kUnmatchedShare = 0.15F;  // of a band; with less, a second search is not worth it
// By how much a floor's cost must be lower, where the first search found no match or found one.
constexpr float kMarginOverNone = 0.012F;
constexpr float kMarginOverMatch = 0.043F;

}  // namespace

void find_floor(const Raster& left, const Raster& right, int range, Disparities& found) {
  const Rect& area = left.area();
  const auto unmatched =
      values_where(found.values, [&](int x, int y) { return found.values(x, y) < 0; });
  if (static_cast<float>(unmatched.size()) < kUnmatchedShare * static_cast<float>(area.pixels())) {
    return;
  }
  // It is never above 0, so that the search can start from 0.
  const auto shear = [&](int y) { return kSlope * static_cast<float>(y - area.height); };
  const auto sheared = [&](const Map& map) {
    return map_of(area, [&](int x, int y) {
      return interpolate(map, static_cast<float>(x) - shear(y), static_cast<float>(y));
    });
  };
  Raster other(area, right.color.count);
  other.weight = sheared(right.weight);
  std::ranges::transform(right.color.all(), other.color.all().begin(), sheared);
  std::vector<int> all(range + 1 - static_cast<int>(shear(0)));
  std::iota(all.begin(), all.end(), 0);
  const Disparities floor = search_disparities(left, other, all, [](int, Map&) {}, kSerial);
  for_each_pixel(area, [&](int x, int y) {
    const float disparity = floor.values(x, y) + shear(y);
    const float lead = found.values(x, y) < 0 ? kMarginOverNone : kMarginOverMatch;
    if (floor.values(x, y) >= 0 && disparity >= 0 && disparity <= static_cast<float>(range) &&
        floor.costs(x, y) + lead < found.costs(x, y)) {
      found.values(x, y) = disparity;
    }
  });
}

}  // namespace edgewise::motion
