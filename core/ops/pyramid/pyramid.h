// SPDX-License-Identifier: LGPL-3.0-or-later
// A Laplacian pyramid (P. Burt and E. Adelson, 1983) in which each pixel counts by its weight.
// Every level covers the picture exactly, so a flipped picture gives the flipped pyramid.
#pragma once

#include <vector>

#include "image/raster.h"

namespace edgewise {

inline constexpr float kFaintestDetail = 2e-3F;  // half a step of 8 bits: never worth keeping
inline constexpr float kFaintWeight = 100 * kMinWeight;  // below it, a quotient is no true mean

struct PyramidLevel {
  // The square of the detail around each pixel, as a mean over the colours.
  [[nodiscard]] Map energy() const;

  // Where it has no weight, the colours are those of the levels above.
  Raster mean;
  ColorPlanes detail;  // what the level above lacks
};

// From the picture itself down to a single pixel.
std::vector<PyramidLevel> build_pyramid(const ColorPlanes& color, const Map& weight,
                                        const ParallelFor& parallel_for);

// The σ of a Gaussian that blurs as much as dropping the detail of all levels below this one, in
// the pixels of level 0. It takes fractions too.
double blur_of_level(double level);
double level_of_blur(double sigma);

ColorPlanes blurred_colors(const ColorPlanes& color, const Map& weight, double sigma,
                           const ParallelFor& parallel_for);

// ITU-R BT.709. A grey is its own luma.
inline float luma_at(const ColorPlanes& color, int x, int y) {
  return 0.2126F * color[0](x, y) + 0.7152F * color[color.count / 2](x, y) +
         0.0722F * color[color.count - 1](x, y);
}

// The mean over the colours.
Map mean_square(const ColorPlanes& planes);
Map mean_square_between(const ColorPlanes& a, const ColorPlanes& b);

// As PyramidLevel::energy(), without a pyramid. `variance`, if given, is that of still finer
// detail.
Map detail_energy(const ColorPlanes& color, const Map& weight, const Map* variance,
                  const ParallelFor& parallel_for);

}  // namespace edgewise
