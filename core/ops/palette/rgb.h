// SPDX-License-Identifier: LGPL-3.0-or-later
// Colours as vectors, and their covariances.
#pragma once

#include <array>

#include "image/raster.h"

namespace edgewise::rgb {

using Rgb = std::array<float, 3>;

// Around mid-grey, and within a range in which squares stay precise. Grey has three equal values.
Rgb color_at(const Raster& photo, int x, int y);

// The upper triangle, row by row.
struct Symmetric {
  [[nodiscard]] Rgb times(const Rgb& v) const {
    return {m[0] * v[0] + m[1] * v[1] + m[2] * v[2], m[1] * v[0] + m[3] * v[1] + m[4] * v[2],
            m[2] * v[0] + m[4] * v[1] + m[5] * v[2]};
  }
  // `floor` is added to the diagonal first, and must be above 0.
  [[nodiscard]] Symmetric inverse(float floor, float* log_determinant = nullptr) const;

  std::array<float, 6> m{};
};

inline float dot(const Rgb& a, const Rgb& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

}  // namespace edgewise::rgb
