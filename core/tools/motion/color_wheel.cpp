// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/color_wheel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "ops/maps/maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/motion/color_wheel.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Red, yellow, green, cyan, blue, magenta and red, at these places on a circle of 55.
constexpr std::array<float, 7> kPlaces{0, 15, 21, 25, 36, 49, 55};
constexpr std::array<std::array<float, 7>, 3> kChannels{
    {{1, 1, 0, 0, 0, 1, 1}, {0, 1, 1, 1, 0, 0, 0}, {0, 0, 0, 1, 1, 1, 0}}};

void paint_wheel(std::span<Map> maps, float fast) {
  for_each_vector(maps[0].area(), [&](int x, int y) HWY_ATTR {
    const Floats u = load(maps[0], x, y) * splat(1 / fast);
    const Floats v = load(maps[1], x, y) * splat(1 / fast);
    // The angle of (u, v), in half turns from 0 to 2.
    const Floats slope = hn::Abs(v) / hn::Max(hn::Abs(u), splat(1e-12F));
    const Floats acute = hn::Atan(kFloats, slope) * splat(std::numbers::inv_pi_v<float>);
    const Floats upper = hn::IfThenElse(u < splat(0), splat(1) - acute, acute);
    const Floats place =
        hn::IfThenElse(v < splat(0), splat(2) - upper, upper) * splat(kPlaces.back() / 2);
    const Floats length = hn::Min(hn::Sqrt(u * u + v * v), splat(1));
    for (int c = 0; c < 3; ++c) {
      Floats hue = splat(kChannels[c][0]);
      for (size_t i = 1; i < kPlaces.size(); ++i) {
        const Floats share =
            (place - splat(kPlaces[i - 1])) * splat(1 / (kPlaces[i] - kPlaces[i - 1]));
        hue = hn::MulAdd(clamp_to_unit(share), splat(kChannels[c][i] - kChannels[c][i - 1]), hue);
      }
      store(mix(splat(1), hue, length), maps[c], x, y);
    }
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(paint_wheel);

namespace motion {

float fast_speed(const Upsampler& flow) {
  const std::vector<Map>& maps = flow.maps();
  const Map squares = map_of(maps[0].area(), [&](int x, int y) {
    return maps[0](x, y) * maps[0](x, y) + maps[1](x, y) * maps[1](x, y);
  });
  constexpr double kFullColorQuantile = 0.99;  // a few wrong vectors must not make the rest pale
  return std::sqrt(std::max(1.0F, quantile(values_of(squares), kFullColorQuantile)));
}

void color_by_wheel(std::span<Map> maps, float fast) {
  HWY_DYNAMIC_DISPATCH(paint_wheel)(maps, fast);
}

}  // namespace motion
}  // namespace edgewise
#endif
