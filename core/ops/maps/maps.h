// SPDX-License-Identifier: LGPL-3.0-or-later
// Small tools for maps of one value a pixel. Results cover the same area as their source.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "image/raster.h"

namespace edgewise {

// A map of value(x, y).
template <class Value>
Map map_of(const Rect& area, const Value& value) {
  Map map(area, 1, 0);
  for_each_pixel(area, [&](int x, int y) { map(x, y) = static_cast<float>(value(x, y)); });
  return map;
}

// The values at the pixels for which chosen(x, y) holds.
template <class Chosen>
std::vector<float> values_where(const Map& map, const Chosen& chosen) {
  std::vector<float> values;
  for_each_pixel(map.area(), [&](int x, int y) {
    if (chosen(x, y)) {
      values.push_back(map(x, y));
    }
  });
  return values;
}

inline std::vector<float> values_of(const Map& map) {
  return values_where(map, [](int, int) { return true; });
}

// The value below which lies that share of the values, or 0 if there are none.
float quantile(std::vector<float> values, double share);
float mean_of(const std::vector<float>& values);

// Bilinear. Outside the map, the nearest value inside repeats.
inline float interpolate(const Map& map, float x, float y) {
  const Rect& area = map.area();
  x = std::clamp(x, static_cast<float>(area.x), static_cast<float>(area.right() - 1));
  y = std::clamp(y, static_cast<float>(area.y), static_cast<float>(area.bottom() - 1));
  const int left = static_cast<int>(x);
  const int top = static_cast<int>(y);
  const auto along = [&, right = std::min(left + 1, area.right() - 1)](int row) {
    return map(left, row) + (map(right, row) - map(left, row)) * (x - static_cast<float>(left));
  };
  const float upper = along(top);
  return upper +
         (along(std::min(top + 1, area.bottom() - 1)) - upper) * (y - static_cast<float>(top));
}

// Catmull-Rom's shares of four values in a row, for a place that is `t` past the second.
inline std::array<float, 4> cubic_shares(float t) {
  return {t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2, t * (t * (4 - 3 * t) + 1) / 2,
          t * t * (t - 1) / 2};
}

// Where the middle of a pixel lies on a grid that is `ratio` times as coarse.
inline float on_coarser_grid(int pixel, double ratio) {
  return static_cast<float>((pixel + 0.5) / ratio - 0.5);
}

Map enlarged(const Map& map, const Rect& area, double ratio);

// The least and the greatest value in the square around each pixel.
Map eroded(const Map& map, int radius);
Map dilated(const Map& map, int radius);

Map blurred(const Map& map, double sigma, const ParallelFor& parallel_for = kSerial);

// Each pixel gets the mean of what it covers, when `map` is laid over `area`.
Map averaged_onto(const Map& map, const Rect& area);

// The other way: bilinear, and only `part` of `area`, which starts at (0, 0).
Map stretched_onto(const Map& map, const Rect& area, const Rect& part);
inline Map stretched_onto(const Map& map, const Rect& area) {
  return stretched_onto(map, area, area);
}

// Whichever of the two suits the sizes.
inline Map resized_onto(const Map& map, const Rect& area) {
  return map.area().width > area.width ? averaged_onto(map, area) : stretched_onto(map, area);
}

inline Map product(const Map& a, const Map& b) {
  return map_of(a.area(), [&](int x, int y) { return a(x, y) * b(x, y); });
}

inline Map larger_of(const Map& a, const Map& b) {
  return map_of(a.area(), [&](int x, int y) { return std::max(a(x, y), b(x, y)); });
}

// `share` is from 0 to 1.
inline Map without(const Map& map, const Map& share) {
  return map_of(map.area(), [&](int x, int y) { return map(x, y) * (1 - share(x, y)); });
}

// Turns weighted sums into means. It is 0 where there is no weight.
inline Map quotient(const Map& sums, const Map& weights) {
  return map_of(sums.area(),
                [&](int x, int y) { return sums(x, y) / std::max(weights(x, y), kMinWeight); });
}

// A blur in which each pixel counts by its weight.
Map blurred_within(const Map& map, const Map& weight, double sigma,
                   const ParallelFor& parallel_for = kSerial);

inline float logistic(float log_odds) { return 1 / (1 + std::exp(-std::max(log_odds, -60.0F))); }

// From 0 at `low` to 1 at `high`, with no corner.
inline float smooth_step(float value, float low, float high) {
  const float t = std::clamp((value - low) / (high - low), 0.0F, 1.0F);
  return t * t * (3 - 2 * t);
}

}  // namespace edgewise
