// SPDX-License-Identifier: LGPL-3.0-or-later
// The two joint bilateral filters that make the base of a texture, pixel by pixel.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "reference/picture.h"

namespace edgewise::reference {

inline double mean_square_gap(const double* a, const double* b, int colors) {
  double sum = 0;
  for (int c = 0; c < colors; ++c) {
    sum += (a[c] - b[c]) * (a[c] - b[c]);
  }
  return sum / colors;
}

// Each pixel becomes the mean of those within `radius`, by weight_of(x, y, dx, dy). Past the
// border, the last pixel repeats.
template <class WeightOf>
Picture weighted_means(const Picture& picture, int radius, const WeightOf& weight_of) {
  Picture result = picture;
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      for (int c = 0; c < picture.colors; ++c) {
        double sum = 0;
        double total = 0;
        for (int dy = -radius; dy <= radius; ++dy) {
          for (int dx = -radius; dx <= radius; ++dx) {
            const double* other = picture.at(std::clamp(x + dx, 0, picture.width - 1),
                                             std::clamp(y + dy, 0, picture.height - 1));
            const double weight = weight_of(x, y, dx, dy, other);
            sum += weight * other[c];
            total += weight;
          }
        }
        result.at(x, y)[c] = sum / total;
      }
    }
  }
  return result;
}

// One step of Zhang et al., "Rolling Guidance Filter", over a disc of 2.3 σ. From σ = 2 on it takes
// every other pixel. The range kernel is a polynomial that ends at √8 times the range.
inline Picture guided_step(const Picture& picture, const Picture& guide, double sigma,
                           double range) {
  const int radius = static_cast<int>(std::lround(2.3 * sigma));
  return weighted_means(picture, radius, [&](int x, int y, int dx, int dy, const double* other) {
    const int squared = dx * dx + dy * dy;
    if (x + dx < 0 || x + dx >= picture.width || y + dy < 0 || y + dy >= picture.height ||
        squared > radius * (radius + 1) || (sigma >= 2 && (dx + dy) % 2 != 0)) {
      return 0.0;
    }
    const double gap = mean_square_gap(guide.at(x, y), guide.at(x + dx, y + dy), picture.colors);
    return other[picture.colors] * std::exp(-squared / (2 * sigma * sigma)) *
           std::pow(std::max(1 - gap / (8 * range * range), 0.0), 4);
  });
}

// Kopf et al., "Joint Bilateral Upsampling", over a diamond, with a range kernel that has long
// tails.
inline Picture snapped(const Picture& smooth, const Picture& photo, double range) {
  return weighted_means(smooth, 2, [&](int x, int y, int dx, int dy, const double* other) {
    const int steps = std::abs(dx) + std::abs(dy);
    const double nearness = steps == 0 ? 1 : 0.25 * static_cast<int>(steps == 2);
    const double gap = mean_square_gap(photo.at(x, y), other, photo.colors);
    return nearness / std::pow(1 + gap / (range * range), 3);
  });
}

}  // namespace edgewise::reference
