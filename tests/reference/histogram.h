// SPDX-License-Identifier: LGPL-3.0-or-later
// The local weighted histogram by brute force: one filtering for each 8-bit level.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <vector>

#include "reference/guided.h"

namespace edgewise::reference {

inline constexpr int kLevels = 256;
using Histogram = std::array<double, kLevels>;

// Negative densities are clamped.
inline std::vector<Histogram> local_histograms(const Map& values,
                                               const std::function<Map(const Map&)>& filter) {
  std::vector<Histogram> histograms(values.size());
  for (int level = 0; level < kLevels; ++level) {
    Map marks(values.size());
    std::ranges::transform(values, marks.begin(),
                           [&](double v) { return std::lround(255 * v) == level ? 1 : 0; });
    const Map density = std::ranges::max(marks) > 0 ? filter(marks) : marks;
    for (size_t k = 0; k < values.size(); ++k) {
      histograms[k][level] = std::max(0.0, density[k]);
    }
  }
  return histograms;
}

inline double median_of(Histogram h) {
  std::partial_sum(h.begin(), h.end(), h.begin());
  return static_cast<double>(std::ranges::lower_bound(h, h.back() / 2) - h.begin()) / 255;
}

// The highest point of the density, for a Gaussian kernel.
inline double mode_of(const Histogram& h, double sigma) {
  Histogram kernel{};
  for (int distance = 0; distance < kLevels; ++distance) {
    kernel[distance] = std::exp(-std::pow(distance / (255 * sigma), 2) / 2);
  }
  Histogram density{};
  for (int b = 0; b < kLevels; ++b) {
    for (int a = 0; a < kLevels && h[b] > 0; ++a) {
      density[a] += h[b] * kernel[std::abs(a - b)];
    }
  }
  return static_cast<double>(std::ranges::max_element(density) - density.begin()) / 255;
}

// Gastal and Oliveira, SIGGRAPH 2011: along a row or column, a neighbour counts a^d, for the
// distance d of equation 11. There are two iterations, with the σ of equation 14.
inline Map domain_transform(int width, const std::vector<Map>& guide, Map p, double spatial,
                            double range) {
  const int height = static_cast<int>(p.size()) / width;
  const auto distance = [&](int from, int to) {
    double squares = 0;
    for (const Map& channel : guide) {
      squares += std::pow(channel[to] - channel[from], 2);
    }
    return 1 + spatial / range * std::sqrt(squares);
  };
  const auto sweep = [&](int k, int step, int count, double sigma, double& sum, double& total) {
    double d = 0;
    for (int i = 0; i < count && d < 12 * sigma; ++i, k += step) {
      d += distance(k, k + step);
      const double w = std::exp(-std::numbers::sqrt2 * d / sigma);
      sum += w * p[k + step];
      total += w;
    }
  };
  for (int pass = 0; pass < 4; ++pass) {
    const double sigma = spatial * std::sqrt(3.0 / 15) * (pass < 2 ? 2 : 1);
    const bool down = pass % 2 == 1;
    Map next = p;
    for (int k = 0; k < width * height; ++k) {
      const int place = down ? k / width : k % width;
      double total = 1;
      sweep(k, down ? -width : -1, place, sigma, next[k], total);
      sweep(k, down ? width : 1, (down ? height : width) - 1 - place, sigma, next[k], total);
      next[k] /= total;
    }
    p = next;
  }
  return p;
}

}  // namespace edgewise::reference
