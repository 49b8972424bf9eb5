// SPDX-License-Identifier: LGPL-3.0-or-later
// Values between the pixels of a map. Outside it, the nearest value inside repeats.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "image/raster.h"

namespace edgewise {

// Where the middle of a pixel lies among the middles of the cells from `first` to `last`, on a grid
// that is `ratio` times as coarse.
struct Between {
  Between(int pixel, double ratio, int first, int last) {
    const double place = std::clamp<double>((pixel + 0.5) / ratio - 0.5, first, last);
    before = first + static_cast<int>(place - first);
    after = std::min(before + 1, last);
    share = static_cast<float>(place - before);
  }

  int before;
  int after;
  float share;  // of the cell after
};

// Catmull-Rom's shares of four values in a row, for a place that is `t` past the second.
inline std::array<float, 4> cubic_shares(float t) {
  return {t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2, t * (t * (4 - 3 * t) + 1) / 2,
          t * t * (t - 1) / 2};
}

// Where the middle of a pixel lies on a grid that is `ratio` times as coarse.
inline float on_coarser_grid(int pixel, double ratio) {
  return static_cast<float>((pixel + 0.5) / ratio - 0.5);
}

// Bilinear, among the values that value(column, row) gives for `area`.
template <class Value>
float interpolate(const Rect& area, const Value& value, float x, float y) {
  x = std::clamp(x, static_cast<float>(area.x), static_cast<float>(area.right() - 1));
  y = std::clamp(y, static_cast<float>(area.y), static_cast<float>(area.bottom() - 1));
  const int left = static_cast<int>(x);
  const int top = static_cast<int>(y);
  const auto along = [&, right = std::min(left + 1, area.right() - 1)](int row) {
    const float first = value(left, row);
    return first + (value(right, row) - first) * (x - static_cast<float>(left));
  };
  const float upper = along(top);
  return upper +
         (along(std::min(top + 1, area.bottom() - 1)) - upper) * (y - static_cast<float>(top));
}

inline float interpolate(const Map& map, float x, float y) {
  return interpolate(map.area(), map, x, y);
}

// The same for all channels of a plane whose corner is at (0, 0).
template <int kChannels>
std::array<float, kChannels> interpolate_channels(const Plane<float>& plane, float x, float y) {
  const Rect& area = plane.area();
  x = std::clamp(x, 0.0F, static_cast<float>(area.width - 1));
  y = std::clamp(y, 0.0F, static_cast<float>(area.height - 1));
  const int left = static_cast<int>(x);
  const int top = static_cast<int>(y);
  const float* upper = plane.at(left, top);
  const float* lower = plane.at(left, std::min(top + 1, area.height - 1));
  const int next = left + 1 < area.width ? kChannels : 0;
  const float across = x - static_cast<float>(left);
  const float down = y - static_cast<float>(top);
  std::array<float, kChannels> values{};
  for (int k = 0; k < kChannels; ++k) {
    const float above = upper[k] + across * (upper[k + next] - upper[k]);
    values[k] = above + down * (lower[k] + across * (lower[k + next] - lower[k]) - above);
  }
  return values;
}

// Catmull-Rom, on a map whose corner is at (0, 0).
inline float interpolate_cubic(const Map& map, float x, float y) {
  const Rect& area = map.area();
  const auto left = static_cast<int>(std::floor(x));
  const auto top = static_cast<int>(std::floor(y));
  const std::array across = cubic_shares(x - static_cast<float>(left));
  const std::array down = cubic_shares(y - static_cast<float>(top));
  float sum = 0;
  for_each_pixel({0, 0, 4, 4}, [&](int i, int j) {
    sum += across[i] * down[j] *
           map(std::clamp(left + i - 1, 0, area.width - 1),
               std::clamp(top + j - 1, 0, area.height - 1));
  });
  return sum;
}

}  // namespace edgewise
