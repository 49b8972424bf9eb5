// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/tones.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/maps/maps.h"

namespace edgewise::skin {
namespace {

constexpr float kDarkestLevel = 0.04F;
constexpr float kBrightest = 1e4F;  // times white; sums of its squares stay finite

}  // namespace

Tones::Tones(const ColorPlanes& color, float level, const ParallelFor& parallel_for)
    : light(color[0].area(), 1, 0), red(light.area(), 1, 0), yellow(light.area(), 1, 0) {
  for_each_band(area(), parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      const auto log_of = [&](int c) {
        return std::log(std::clamp(color[c](x, y), 0.0F, kBrightest) / level + kToe);
      };
      const float green = log_of(color.count / 2);
      if (color.count > 1) {
        red(x, y) = log_of(0) - green;
        yellow(x, y) = green - log_of(2);
      }
      light(x, y) = green + (red(x, y) - yellow(x, y)) / 4;
    });
  });
}

Map Tones::flush() const {
  return map_of(area(), [&](int x, int y) { return (*this)(x, y).flush(); });
}

float level_of(const Raster& pixels, const Map& where) {
  const std::vector<float> greens =
      values_where(pixels.color[pixels.color.count / 2],
                   [&](int x, int y) { return where(x, y) > 0 && pixels.weight(x, y) > 0; });
  return std::clamp(quantile(greens, 0.5), kDarkestLevel, kBrightest);
}

}  // namespace edgewise::skin
