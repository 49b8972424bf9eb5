// SPDX-License-Identifier: LGPL-3.0-or-later
// Between a mask and a list of its pixels.
#pragma once

#include "ops/labelling/regions.h"

namespace edgewise::labelling {

// Those above 0, row by row.
inline std::vector<Point> pixels_of(const Map& mask) {
  std::vector<Point> pixels;
  for_each_pixel(mask.area(), [&](int x, int y) {
    if (mask(x, y) > 0) {
      pixels.emplace_back(x, y);
    }
  });
  return pixels;
}

inline Rect box_of(std::span<const Point> pixels) {
  Rect box;
  for (const auto& [x, y] : pixels) {
    box = box.joined({x, y, 1, 1});
  }
  return box;
}

inline void paint(std::span<const Point> pixels, float value, Map& mask) {
  for (const auto& [x, y] : pixels) {
    mask(x, y) = value;
  }
}

}  // namespace edgewise::labelling
