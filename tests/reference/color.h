// SPDX-License-Identifier: LGPL-3.0-or-later
// sRGB (IEC 61966-2-1) and CIE 1976 Lab.
#pragma once

#include <array>
#include <cmath>

#include "reference/equations.h"

namespace edgewise::reference {

// For a white of D50, as in ICC profiles.
inline constexpr double kSrgbToXyz[3][3] = {
    {0.4361, 0.3851, 0.1431}, {0.2225, 0.7169, 0.0606}, {0.0139, 0.0971, 0.7141}};

inline double srgb_to_linear(double value) {
  const double size = std::abs(value);
  return std::copysign(size <= 0.04045 ? size / 12.92 : std::pow((size + 0.055) / 1.055, 2.4),
                       value);
}

// `pixel` has 1 or 3 colours.
inline std::array<double, 3> srgb_to_lab(const double* pixel, int colors) {
  std::array<double, 3> f{};
  for (int row = 0; row < 3; ++row) {
    double value = 0;
    double white = 0;
    for (int c = 0; c < 3; ++c) {
      value += kSrgbToXyz[row][c] * srgb_to_linear(pixel[c % colors]);
      white += kSrgbToXyz[row][c];
    }
    const double t = value / white;
    f[row] = t > std::pow(6.0 / 29, 3) ? std::cbrt(t) : t / (3 * std::pow(6.0 / 29, 2)) + 4.0 / 29;
  }
  return {116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
}

inline void lab_to_srgb(const std::array<double, 3>& lab, double* pixel, int colors) {
  const double y = (lab[0] + 16) / 116;
  const std::array f{y + lab[1] / 500, y, y - lab[2] / 200};
  Equations rows{};
  for (int row = 0; row < 3; ++row) {
    const double* m = kSrgbToXyz[row];
    const double t =
        f[row] > 6.0 / 29 ? std::pow(f[row], 3) : 3 * std::pow(6.0 / 29, 2) * (f[row] - 4.0 / 29);
    rows[row] = {m[0], m[1], m[2], t * (m[0] + m[1] + m[2])};
  }
  solve(rows, 3);
  for (int c = 0; c < colors; ++c) {
    const double size = std::abs(rows[c][3]);
    pixel[c] = std::copysign(
        size <= 0.04045 / 12.92 ? 12.92 * size : 1.055 * std::pow(size, 1 / 2.4) - 0.055,
        rows[c][3]);
  }
}

}  // namespace edgewise::reference
