// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/color_wheel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "ops/maps/maps.h"

namespace edgewise::motion {
namespace {

std::array<float, 3> wheel_color(float u, float v) {
  // Red, yellow, green, cyan, blue, magenta and red, at these places on a circle of 55.
  constexpr std::array<float, 7> kPlaces{0, 15, 21, 25, 36, 49, 55};
  constexpr std::array<std::array<float, 7>, 3> kChannels{
      {{1, 1, 0, 0, 0, 1, 1}, {0, 1, 1, 1, 0, 0, 0}, {0, 0, 0, 1, 1, 1, 0}}};
  const float place = kPlaces.back() / 2 * (1 + std::atan2(-v, -u) / std::numbers::pi_v<float>);
  const auto i = std::upper_bound(kPlaces.begin() + 1, kPlaces.end() - 1, place) - kPlaces.begin();
  const float share = (place - kPlaces[i - 1]) / (kPlaces[i] - kPlaces[i - 1]);
  const float length = std::min(std::sqrt(u * u + v * v), 1.0F);
  std::array<float, 3> color{};
  for (int c = 0; c < 3; ++c) {
    color[c] = 1 - length * (1 - std::lerp(kChannels[c][i - 1], kChannels[c][i], share));
  }
  return color;
}

}  // namespace

float fast_speed(const Upsampler& flow) {
  const std::vector<Map>& maps = flow.maps();
  const Map squares = map_of(maps[0].area(), [&](int x, int y) {
    return maps[0](x, y) * maps[0](x, y) + maps[1](x, y) * maps[1](x, y);
  });
  constexpr double kFullColorQuantile = 0.99;  // a few wrong vectors must not make the rest pale
  return std::sqrt(std::max(1.0F, quantile(values_of(squares), kFullColorQuantile)));
}

void color_by_wheel(std::span<Map> maps, float fast) {
  for_each_pixel(maps[0].area(), [&](int x, int y) {
    const std::array<float, 3> color = wheel_color(maps[0](x, y) / fast, maps[1](x, y) / fast);
    for (int c = 0; c < 3; ++c) {
      maps[c](x, y) = color[c];
    }
  });
}

}  // namespace edgewise::motion
