// SPDX-License-Identifier: LGPL-3.0-or-later
// eroded() and dilated(). The window grows by steps that double, so the cost hardly depends on the
// radius.

#include "ops/maps/maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/maps/morphology.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

template <bool kGreatest>
HWY_INLINE void pick_from_rows(const float* a, const float* b, int count, float* to) {
  for (int i = 0; i < count; i += kLanes) {
    store(kGreatest ? hn::Max(load(a + i), load(b + i)) : hn::Min(load(a + i), load(b + i)),
          to + i);
  }
}

// Each value takes in ever more of those after it, which can be done in place.
template <bool kGreatest>
Map pick_from_squares(const Map& map, int radius) {
  const Rect area = map.area();
  const int across = std::min(radius, area.width);
  const int down = std::min(radius, area.height);
  Map rows({0, 0, area.width + 2 * across, area.height + 2 * down});
  Map result(area, 1, 0);
  const auto for_each_step = [](int length, const auto& take) HWY_ATTR {
    for (int covered = 1; covered < length; covered *= 2) {
      take(std::min(covered, length - covered));
    }
  };
  const int length = rows.area().width;
  for (int y = 0; y < rows.area().height; ++y) {
    float* row = rows.row(y);
    read_clamped(map, area, area.x - across, area.y - down + y, length + kLanes, row);
    for_each_step(2 * across + 1, [&](int step) HWY_ATTR {
      pick_from_rows<kGreatest>(row, row + step, length - step, row);
    });
  }
  for_each_step(2 * down + 1, [&](int step) HWY_ATTR {
    for (int y = 0; y + step < rows.area().height; ++y) {
      pick_from_rows<kGreatest>(rows.row(y), rows.row(y + step), area.width, rows.row(y));
    }
  });
  for (int y = 0; y < area.height; ++y) {
    std::copy_n(rows.row(y), area.width, result.row(area.y + y));
  }
  return result;
}

Map extremes_of(const Map& map, int radius, bool greatest) {
  if (radius <= 0 || map.area().empty()) {
    return map.copy();
  }
  return (greatest ? pick_from_squares<true> : pick_from_squares<false>)(map, radius);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(extremes_of);

Map eroded(const Map& map, int radius) {
  return HWY_DYNAMIC_DISPATCH(extremes_of)(map, radius, false);
}

Map dilated(const Map& map, int radius) {
  return HWY_DYNAMIC_DISPATCH(extremes_of)(map, radius, true);
}

}  // namespace edgewise
#endif
