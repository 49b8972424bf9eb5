// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/resample/tents.h"

#include <cstdlib>
#include <vector>

#include "ops/resample/interpolate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/resample/tents.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Over the pixels of one window, and 0 for a vector beyond them.
std::vector<float> tent_of(int spacing) {
  std::vector<float> tent(2 * spacing + kLanes);
  for (int i = 0; i < 2 * spacing; ++i) {
    tent[i] = 1 - static_cast<float>(std::abs(i + 1 - spacing)) / static_cast<float>(spacing);
  }
  return tent;
}

void sum_under_tents(const Map& map, int spacing, Map& sums) {
  const Rect nodes = sums.area();
  const std::vector<float> tent = tent_of(spacing);
  const Rect all = windows_of(nodes, spacing);
  Plane<float> line({all.x, 0, all.width, 1}, 1, 0);
  for (int j = nodes.y; j < nodes.bottom(); ++j) {
    const Rect windows = windows_of({nodes.x, j, nodes.width, 1}, spacing);
    const Rect known = windows.within(map.area());
    if (known.empty()) {
      continue;
    }
    for (int x = known.x; x < known.right(); x += kLanes) {
      Floats sum = splat(0);
      for (int y = known.y; y < known.bottom(); ++y) {
        sum = hn::MulAdd(load(map, x, y), splat(tent[y - windows.y]), sum);
      }
      store(hn::IfThenElseZero(hn::FirstN(kFloats, known.right() - x), sum), line, x, 0);
    }
    for (int i = 0; i < nodes.width; ++i) {
      Floats sum = splat(0);
      for (int k = 0; k < 2 * spacing - 1; k += kLanes) {
        sum = hn::MulAdd(load(line, all.x + i * spacing + k, 0), load(&tent[k]), sum);
      }
      sums(nodes.x + i, j) = sum_of_lanes(sum);
    }
  }
}

void interpolate_nodes(const Map& values, int spacing, Map& map) {
  const Rect area = map.area();
  const Rect nodes = nodes_over(area, spacing);
  const std::vector<float> tent = tent_of(spacing);
  Plane<float> lines({nodes.x * spacing, 0, nodes.width * spacing, 2}, 1, 0);
  const auto widen = [&](int j) HWY_ATTR {
    const int row = std::min(j, nodes.bottom() - 1);
    for (int i = nodes.x; i < nodes.right(); ++i) {
      const Floats left = splat(values(i, row));
      const Floats right = splat(values(std::min(i + 1, nodes.right() - 1), row));
      for (int k = 0; k < spacing; k += kLanes) {
        store(mix(right, left, load(&tent[spacing - 1 + k])), lines, i * spacing + k, j % 2);
      }
    }
  };
  widen(nodes.y);
  for (int j = nodes.y; j * spacing < area.bottom(); ++j) {
    widen(j + 1);
    for_each_vector(
        Rect{area.x, j * spacing, area.width, spacing}.within(area), [&](int x, int y) HWY_ATTR {
          const Floats of_upper = splat(tent[spacing - 1 + y - j * spacing]);
          store(mix(load(lines, x, 1 - j % 2), load(lines, x, j % 2), of_upper), map, x, y);
        });
  }
}

void interpolate_nodes_smoothly(const Map& values, int spacing, Map& map) {
  constexpr int kTaps = 4;
  const Rect area = map.area();
  const Rect nodes = nodes_over(area, spacing);
  const Rect known = values.area();
  Plane<float> taps({0, 0, spacing, kTaps}, 1, 0);
  for (int k = 0; k < spacing; ++k) {
    const auto weights = cubic_shares(static_cast<float>(k) / static_cast<float>(spacing));
    for (int tap = 0; tap < kTaps; ++tap) {
      taps(k, tap) = weights[tap];
    }
  }
  // A ring, in which row j of the nodes is line (j + 1) % kTaps.
  Plane<float> lines({nodes.x * spacing, 0, nodes.width * spacing, kTaps}, 1, 0);
  const auto widen = [&](int j) HWY_ATTR {
    const int row = std::clamp(j, known.y, known.bottom() - 1);
    for (int i = nodes.x; i < nodes.right(); ++i) {
      for (int k = 0; k < spacing; k += kLanes) {
        Floats sum = splat(0);
        for (int tap = 0; tap < kTaps; ++tap) {
          const float value = values(std::clamp(i + tap - 1, known.x, known.right() - 1), row);
          sum = hn::MulAdd(splat(value), load(taps, k, tap), sum);
        }
        store(sum, lines, i * spacing + k, (j + 1) % kTaps);
      }
    }
  };
  for (int j = nodes.y - 1; j <= nodes.y + 1; ++j) {
    widen(j);
  }
  for (int j = nodes.y; j * spacing < area.bottom(); ++j) {
    widen(j + 2);
    for_each_vector(Rect{area.x, j * spacing, area.width, spacing}.within(area),
                    [&](int x, int y) HWY_ATTR {
                      Floats sum = splat(0);
                      for (int tap = 0; tap < kTaps; ++tap) {
                        sum = hn::MulAdd(load(lines, x, (j + tap) % kTaps),
                                         splat(taps(y - j * spacing, tap)), sum);
                      }
                      store(sum, map, x, y);
                    });
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(sum_under_tents);
HWY_EXPORT(interpolate_nodes);
HWY_EXPORT(interpolate_nodes_smoothly);

Map tent_sums(const Map& map, int spacing, const Rect& nodes) {
  Map sums(nodes, 1, 0);
  HWY_DYNAMIC_DISPATCH(sum_under_tents)(map, spacing, sums);
  return sums;
}

Map between_nodes(const Map& values, int spacing, const Rect& area) {
  Map map(area);
  HWY_DYNAMIC_DISPATCH(interpolate_nodes)(values, spacing, map);
  return map;
}

Map smoothly_between_nodes(const Map& values, int spacing, const Rect& area) {
  Map map(area);
  HWY_DYNAMIC_DISPATCH(interpolate_nodes_smoothly)(values, spacing, map);
  return map;
}

}  // namespace edgewise
#endif
