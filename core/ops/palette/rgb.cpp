// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/palette/rgb.h"

#include <cmath>

namespace edgewise::rgb {

Rgb color_at(const Raster& photo, int x, int y) {
  const int last = photo.color.count - 1;
  const auto value = [&](int c) { return std::clamp(photo.color[c](x, y) - 0.5F, -1.0F, 1.5F); };
  return {value(0), value(last / 2), value(last)};
}

Symmetric Symmetric::inverse(float floor, float* log_determinant) const {
  const double a = std::max(m[0], 0.0F) + double{floor};
  const double d = std::max(m[3], 0.0F) + double{floor};
  const double f = std::max(m[5], 0.0F) + double{floor};
  const double b = m[1];
  const double c = m[2];
  const double e = m[4];
  const std::array<double, 6> cofactors{d * f - e * e, c * e - b * f, b * e - c * d,
                                        a * f - c * c, b * c - a * e, a * d - b * b};
  const double determinant = std::max(a * cofactors[0] + b * cofactors[1] + c * cofactors[2],
                                      double{floor} * floor * floor);
  if (log_determinant != nullptr) {
    *log_determinant = std::log(static_cast<float>(determinant));
  }
  Symmetric result;
  std::ranges::transform(cofactors, result.m.begin(),
                         [&](double v) { return static_cast<float>(v / determinant); });
  return result;
}

}  // namespace edgewise::rgb
