// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/recognition/thumbnail.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::recognition {
namespace {

constexpr float kContrastWeight = 3;  // Lab units for each factor of e in the contrast

}  // namespace

Map Thumbnail::channel(int c) const {
  return map_of(grid(), [&, width = grid().width](int column, int row) {
    return static_cast<float>(samples[row * width + column][c]) / kUnitsPerLab;
  });
}

std::array<Map, 4> sample_planes(const Overview& overview) {
  const Map& weight = overview.lab.weight;
  const Map& lightness = overview.lab.color[0];
  std::array<Map, 4> planes;
  for (int c = 0; c < 3; ++c) {
    planes[c] = blurred_within(overview.lab.color[c], weight, kSampleBlur);
  }
  const Map squares = blurred_within(map_of(overview.area(),
                                            [&](int x, int y) {
                                              return lightness(x, y) * lightness(x, y) +
                                                     overview.finer(x, y) * overview.finer(x, y);
                                            }),
                                     weight, kSampleBlur);
  planes[3] = map_of(overview.area(), [&](int x, int y) {
    const float variance = std::max(squares(x, y) - planes[0](x, y) * planes[0](x, y), 0.0F);
    return kContrastWeight * std::log(1 + std::sqrt(variance));
  });
  return planes;
}

std::vector<Sample> take_samples(const Overview& overview) {
  const std::array planes = sample_planes(overview);
  const Rect grid = reduced(overview.area(), kSampleStep);
  std::vector<Sample> samples;
  for_each_pixel(grid, [&](int column, int row) {
    std::ranges::transform(planes, samples.emplace_back().begin(), [&](const Map& plane) {
      const float value = value_at(plane, {(column + 0.5) / grid.width, (row + 0.5) / grid.height});
      return static_cast<int>(std::lround(kUnitsPerLab * value));
    });
  });
  return samples;
}

float value_at(const Map& plane, const Place& part) {
  return interpolate(plane, static_cast<float>(part[0] * plane.area().width - 0.5),
                     static_cast<float>(part[1] * plane.area().height - 0.5));
}

}  // namespace edgewise::recognition
