// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/plain_surfaces.h"

#include <algorithm>
#include <cmath>

#include "ops/maps/maps.h"

namespace edgewise::motion {
namespace {

constexpr float kPlainContrast = 0.015F;
constexpr size_t kSmallestSurface = 600;
// A surface's spread lies between these quantiles, which its wrong matches do not reach.
constexpr double kLowQuantile = 0.3;
constexpr double kHighQuantile = 0.7;
constexpr float kMostSpreads = 1.5F;  // from the median; a value farther out is a wrong match

}  // namespace

PlainSurfaces::PlainSurfaces(const Raster& view) {
  Labels is_plain = labels_of(view.area(), [&](int x, int y) { return view.weight(x, y) > 0; });
  for (const Map& channel : view.color.all()) {
    const Map lowest = eroded(channel, 1);
    const Map highest = dilated(channel, 1);
    for_each_pixel(view.area(), [&](int x, int y) {
      is_plain(x, y) = highest(x, y) - lowest(x, y) < kPlainContrast ? is_plain(x, y) : 0;
    });
  }
  labelling::for_each_region(is_plain,
                             [&](const std::vector<labelling::Point>& pixels, Label plain) {
                               if (plain != 0 && pixels.size() >= kSmallestSurface) {
                                 surfaces_.push_back(pixels);
                               }
                             });
}

void PlainSurfaces::share_costs(Map& costs) const {
  for (const std::vector<labelling::Point>& pixels : surfaces_) {
    double sum = 0;
    for (const auto& [x, y] : pixels) {
      sum += costs(x, y);
    }
    const auto mean = static_cast<float>(sum / static_cast<double>(pixels.size()));
    for (const auto& [x, y] : pixels) {
      costs(x, y) = mean;
    }
  }
}

void PlainSurfaces::remove_outliers(Map& disparity) const {
  for (const std::vector<labelling::Point>& pixels : surfaces_) {
    std::vector<float> values;
    values.reserve(pixels.size());
    for (const auto& [x, y] : pixels) {
      values.push_back(disparity(2 * x, 2 * y));
    }
    const float middle = quantile(values, 0.5);
    // A slanted surface has a wide spread, and so keeps its values.
    const float limit = std::max(
        0.5F, kMostSpreads * (quantile(values, kHighQuantile) - quantile(values, kLowQuantile)));
    for (const auto& [x, y] : pixels) {
      for_each_pixel(Rect{2 * x, 2 * y, 2, 2}.grown(2).within(disparity.area()), [&](int i, int j) {
        disparity(i, j) = std::abs(disparity(i, j) - middle) > limit ? middle : disparity(i, j);
      });
    }
  }
}

}  // namespace edgewise::motion
