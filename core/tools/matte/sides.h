// SPDX-License-Identifier: LGPL-3.0-or-later
// The colours of the subject and of the background near each place, as two normal distributions.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "image/raster.h"

namespace edgewise::matte {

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

class Sides {
 public:
  static constexpr int kScales = 3;
  static constexpr int kFeaturesPerScale = 8;

  // The maps say how much each pixel counts for that side.
  Sides(const Raster& photo, const Map& subject, const Map& background,
        const ParallelFor& parallel_for);

  // Writes kScales * kFeaturesPerScale numbers of about unit size: how the colour lies between the
  // sides.
  void describe(int x, int y, const Rgb& color, std::span<float> features) const;

  static constexpr int kValuesPerCell = 28;

 private:
  std::array<Plane<float>, kScales> grids_;
};

}  // namespace edgewise::matte
