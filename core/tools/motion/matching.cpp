// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/matching.h"

#include <algorithm>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/motion/matching.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "image/gather-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using motion::Features;

// Sums the costs of a vector of pixels. difference(plane) compares them with their match, and
// `visible` is 0 where they have none.
template <int kColors>
struct Cost {
  static constexpr float kColorCap = 20.0F / 255 * kColors;
  static constexpr float kGradientCap = 1.5F / 255;
  static constexpr float kColorShare = 0.3F;
  static constexpr float kAcrossShare = 0.42F;
  static constexpr float kDownShare = 0.28F;
  static constexpr float kUnmatched = 0.9F;

  template <class Difference>
  HWY_INLINE Floats operator()(const Difference& difference, Floats visible) const {
    const auto capped = [](Floats value, float cap, float share) HWY_ATTR {
      return hn::Min(hn::Abs(value) * splat(share / cap), splat(share));
    };
    Floats color = splat(0);
    for (int c = 0; c < kColors; ++c) {
      color = color + hn::Abs(difference(c));
    }
    const Floats cost = capped(color, kColorCap, kColorShare) +
                        capped(difference(kColors), kGradientCap, kAcrossShare) +
                        capped(difference(kColors + 1), kGradientCap, kDownShare);
    return mix(splat(kUnmatched), cost, visible);
  }
};

template <int kColors>
void compare_shifted(const Features& from, const Features& to, int dx, int dy, const Rect& band,
                     Map& costs) {
  const Cost<kColors> cost;
  for (int y = band.y; y < band.bottom(); ++y) {
    const int row = std::clamp(y + dy, 0, to.area.height - 1);
    const float* own[kColors + 3];
    const float* other[kColors + 3];
    for (int plane = 0; plane < kColors + 3; ++plane) {
      own[plane] = from.planes[plane].at(0, y);
      other[plane] = to.planes[plane].at(dx, row);
    }
    const Floats inside = splat(row == y + dy ? 1 : 0);
    float* result = costs.row(y);
    for (int x = 0, width = band.width; x < width; x += kLanes) {
      store(cost([&](int plane) HWY_ATTR { return load(own[plane] + x) - load(other[plane] + x); },
                 inside * load(other[kColors + 2] + x)),
            result + x);
    }
  }
}

template <int kColors>
void compare_warped(const Features& from, const Features& to, const Map& dx, const Map& dy,
                    const Rect& band, Map& costs) {
  const Cost<kColors> cost;
  const Floats last_x = splat(static_cast<float>(to.area.width - 1));
  const Floats last_y = splat(static_cast<float>(to.area.height - 1));
  for_each_vector(band, [&](int x, int y) HWY_ATTR {
    const Floats wanted_x = hn::Iota(kFloats, x) + load(dx, x, y);
    const Floats wanted_y = splat(static_cast<float>(y)) + load(dy, x, y);
    const Places places(to.area, to.planes[0].stride(), wanted_x, wanted_y);
    const auto is_inside = hn::And(hn::Clamp(wanted_x, splat(0), last_x) == wanted_x,
                                   hn::Clamp(wanted_y, splat(0), last_y) == wanted_y);
    const auto difference = [&](int plane) HWY_ATTR {
      return load(from.planes[plane], x, y) - places.between(to.planes[plane]);
    };
    store(cost(difference, hn::IfThenElseZero(is_inside, places.at_corner(to.planes[kColors + 2]))),
          costs, x, y);
  });
}

void match_shifted(const Features& from, const Features& to, int dx, int dy, const Rect& band,
                   Map& costs) {
  (from.colors == 1 ? compare_shifted<1> : compare_shifted<3>)(from, to, dx, dy, band, costs);
}

void match_warped(const Features& from, const Features& to, const Map& dx, const Map& dy,
                  const Rect& band, Map& costs) {
  (from.colors == 1 ? compare_warped<1> : compare_warped<3>)(from, to, dx, dy, band, costs);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(match_shifted);
HWY_EXPORT(match_warped);

namespace motion {

Features::Features(const Raster& view, int margin) : area(view.area()), colors(view.color.count) {
  const Map grey = map_of(area, [&](int x, int y) {
    const int last = view.color.count - 1;
    return (view.color[0](x, y) + 2 * view.color[last / 2](x, y) + view.color[last](x, y)) / 4;
  });
  // Gradients magnify noise.
  const Map soft = blurred(grey, 0.5F);
  const auto gradient = [&](int dx, int dy) {
    return map_of(area, [&](int x, int y) {
      return (soft(std::min(x + dx, area.width - 1), std::min(y + dy, area.height - 1)) -
              soft(std::max(x - dx, 0), std::max(y - dy, 0))) /
             2;
    });
  };
  const auto add = [&](const Map& map) {
    Map& plane = planes.emplace_back(Rect{-margin, 0, area.width + 2 * margin, area.height}, 1, 0);
    for (int y = 0; y < area.height; ++y) {
      std::copy_n(map.row(y), area.width, plane.at(0, y));
    }
  };
  std::ranges::for_each(view.color.all(), add);
  add(gradient(1, 0));
  add(gradient(0, 1));
  add(view.weight);
}

Map matching_costs(const Features& from, const Features& to, int dx, int dy,
                   const ParallelFor& parallel_for) {
  Map costs(from.area);
  for_each_band(whole_vectors(from.area, from.area), parallel_for, [&](const Rect& band) {
    HWY_DYNAMIC_DISPATCH(match_shifted)(from, to, dx, dy, band, costs);
  });
  return costs;
}

Map matching_costs(const Features& from, const Features& to, const Map& dx, const Map& dy,
                   const ParallelFor& parallel_for) {
  Map costs(from.area);
  for_each_band(whole_vectors(from.area, from.area), parallel_for, [&](const Rect& band) {
    HWY_DYNAMIC_DISPATCH(match_warped)(from, to, dx, dy, band, costs);
  });
  return costs;
}

}  // namespace motion

}  // namespace edgewise
#endif
