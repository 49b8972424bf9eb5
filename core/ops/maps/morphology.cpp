// SPDX-License-Identifier: LGPL-3.0-or-later
// Erosion, dilation and what is made of them. The window grows by steps that double, so the cost
// hardly depends on the radius.

#include <limits>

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

// Each value takes in ever more of those after it, which can be done in place. It ends with `count`
// of them, that lie (dx, dy) apart. `dy` is not negative.
template <bool kGreatest>
void pick_along(int dx, int dy, int count, Map& map) {
  const Rect area = map.area();
  for (int covered = 1; covered < count; covered *= 2) {
    const int step = std::min(covered, count - covered);
    const int first = std::max(0, -step * dx);
    for (int y = 0; y + step * dy < area.height; ++y) {
      pick_from_rows<kGreatest>(map.at(first, y), map.at(first + step * dx, y + step * dy),
                                area.width - step * std::abs(dx), map.at(first, y));
    }
  }
}

// With its corner at (0, 0), and a margin that repeats the border.
Map padded(const Map& map, int across, int down) {
  const Rect area = map.area();
  Map rows({0, 0, area.width + 2 * across, area.height + 2 * down});
  for (int y = 0; y < rows.area().height; ++y) {
    read_clamped(map, area, area.x - across, area.y - down + y, rows.area().width + kLanes,
                 rows.row(y));
  }
  return rows;
}

template <bool kGreatest>
Map pick_from_squares(const Map& map, int radius) {
  const Rect area = map.area();
  const int across = std::min(radius, area.width);
  const int down = std::min(radius, area.height);
  Map rows = padded(map, across, down);
  pick_along<kGreatest>(1, 0, 2 * across + 1, rows);
  pick_along<kGreatest>(0, 1, 2 * down + 1, rows);
  Map result(area, 1, 0);
  for (int y = 0; y < area.height; ++y) {
    std::copy_n(rows.row(y), area.width, result.row(area.y + y));
  }
  return result;
}

template <bool kCloses>
Map sift_by_lines(const Map& map, int radius) {
  constexpr std::array<std::pair<int, int>, 8> kSteps{
      {{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {2, 1}, {1, 2}, {-2, 1}, {-1, 2}}};
  const Rect area = map.area();
  Map result(area, 1, (kCloses ? 1 : -1) * std::numeric_limits<float>::max());
  for (const auto& [dx, dy] : kSteps) {
    const auto steps = static_cast<int>(std::lround(2 * radius / std::hypot(dx, dy)));
    const int across = steps * std::abs(dx);
    Map rows = padded(map, across, steps * dy);
    pick_along<kCloses>(dx, dy, steps + 1, rows);
    pick_along<!kCloses>(dx, dy, steps + 1, rows);
    for (int y = 0; y < area.height; ++y) {
      float* row = result.row(area.y + y);
      pick_from_rows<!kCloses>(row, rows.at(across - steps * dx, y), area.width, row);
    }
  }
  for (int y = area.y; y < area.bottom(); ++y) {
    std::fill(result.row(y) + area.width, result.row(y) + result.stride(), 0.0F);
  }
  return result;
}

Map sifted(const Map& map, int radius, bool closes) {
  if (radius <= 0 || map.area().empty()) {
    return map.copy();
  }
  return (closes ? sift_by_lines<true> : sift_by_lines<false>)(map, radius);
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
HWY_EXPORT(sifted);

Map closed_along_lines(const Map& map, int radius) {
  return HWY_DYNAMIC_DISPATCH(sifted)(map, radius, true);
}

Map opened_along_lines(const Map& map, int radius) {
  return HWY_DYNAMIC_DISPATCH(sifted)(map, radius, false);
}

Map eroded(const Map& map, int radius) {
  return HWY_DYNAMIC_DISPATCH(extremes_of)(map, radius, false);
}

Map dilated(const Map& map, int radius) {
  return HWY_DYNAMIC_DISPATCH(extremes_of)(map, radius, true);
}

}  // namespace edgewise
#endif
