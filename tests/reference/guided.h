// SPDX-License-Identifier: LGPL-3.0-or-later
// He, Sun and Tang, "Guided Image Filtering", ECCV 2010. Every mean is over the part of the window
// inside the image, and weighted by alpha.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "reference/equations.h"
#include "reference/picture.h"

namespace edgewise::reference {

using Map = std::vector<double>;  // one value for each pixel, by Picture::index

struct Windows {
  // The weighted mean of value(pixel index) in the window of every pixel.
  template <class Value>
  [[nodiscard]] Map mean(const Value& value) const {
    Map terms(weight.size());
    for (size_t i = 0; i < terms.size(); ++i) {
      terms[i] = weight[i] > 0 ? weight[i] * value(i) : 0;
    }
    Map means = sum(terms);
    const Map totals = sum(weight);
    for (size_t i = 0; i < means.size(); ++i) {
      means[i] = totals[i] > 0 ? means[i] / totals[i] : 0;
    }
    return means;
  }

  [[nodiscard]] Map sum(const Map& terms) const {
    Map across(terms.size());
    Map sums(terms.size());
    for (int y = 0; y < height; ++y) {
      const double* row = &terms[y * width];
      for (int x = 0; x < width; ++x) {
        across[y * width + x] =
            std::reduce(row + std::max(0, x - radius), row + std::min(width, x + radius + 1));
      }
      for (int qy = std::max(0, y - radius); qy <= std::min(height - 1, y + radius); ++qy) {
        double* sum = &sums[qy * width];
        std::transform(sum, sum + width, &across[y * width], sum, std::plus{});
      }
    }
    return sums;
  }

  int width;
  int height;
  int radius;
  Map weight;
};

// The means of a, one for each channel of the guide I, and then the mean of b.
inline std::vector<Map> mean_fits(const Windows& w, const std::vector<Map>& guide, const Map& p,
                                  double epsilon) {
  const size_t n = guide.size();
  const Map mean_p = w.mean([&](size_t k) { return p[k]; });
  std::vector<Map> mu;
  std::vector<Map> mean_ip;
  std::vector<Map> mean_ii;
  for (const Map& channel : guide) {
    mu.push_back(w.mean([&](size_t k) { return channel[k]; }));
    mean_ip.push_back(w.mean([&](size_t k) { return channel[k] * p[k]; }));
    for (const Map& other : guide) {
      mean_ii.push_back(w.mean([&](size_t k) { return channel[k] * other[k]; }));
    }
  }
  std::vector<Map> fits(n + 1, mean_p);
  for (size_t k = 0; k < p.size(); ++k) {
    // (Σ + εU) a = mean(I p) - μ mean(p), and b = mean(p) - a μ.
    Equations rows{};
    for (size_t i = 0; i < n; ++i) {
      for (size_t j = 0; j < n; ++j) {
        rows[i][j] = mean_ii[i * n + j][k] - mu[i][k] * mu[j][k] + (i == j ? epsilon : 0);
      }
      rows[i][3] = mean_ip[i][k] - mu[i][k] * mean_p[k];
    }
    solve(rows, n);
    for (size_t i = 0; i < n; ++i) {
      fits[i][k] = rows[i][3];
      fits[n][k] -= rows[i][3] * mu[i][k];
    }
  }
  for (Map& fit : fits) {
    fit = w.mean([&](size_t k) { return fit[k]; });
  }
  return fits;
}

// q = mean(a) I + mean(b).
inline Map apply_fits(const std::vector<Map>& fits, const std::vector<Map>& guide) {
  Map q = fits.back();
  for (size_t i = 0; i < guide.size(); ++i) {
    for (size_t k = 0; k < q.size(); ++k) {
      q[k] += fits[i][k] * guide[i][k];
    }
  }
  return q;
}

// With a factor above 1, He and Sun's "Fast Guided Filter": fit on the means of squares, and
// enlarge the fits bilinearly.
inline Map guided_filter(const Windows& w, const std::vector<Map>& guide, const Map& p,
                         double epsilon, int factor = 1) {
  if (factor == 1) {
    return apply_fits(mean_fits(w, guide, p, epsilon), guide);
  }
  Windows small{(w.width + factor - 1) / factor,
                (w.height + factor - 1) / factor,
                std::max(1, (w.radius + factor / 2) / factor),
                {}};
  const auto square_of = [&](size_t k) {
    return k / w.width / factor * small.width + k % w.width / factor;
  };
  small.weight.resize(static_cast<size_t>(small.width) * small.height);
  for (size_t k = 0; k < p.size(); ++k) {
    small.weight[square_of(k)] += w.weight[k];
  }
  const auto reduce = [&](const Map& map) {
    Map means(small.weight.size());
    for (size_t k = 0; k < p.size(); ++k) {
      means[square_of(k)] +=
          w.weight[k] > 0 ? w.weight[k] * map[k] / small.weight[square_of(k)] : 0;
    }
    return means;
  };
  const auto enlarge = [&](const Map& map) {
    Map large;
    for (int y = 0; y < w.height; ++y) {
      for (int x = 0; x < w.width; ++x) {
        const double u = std::clamp((x + 0.5) / factor - 0.5, 0.0, small.width - 1.0);
        const double v = std::clamp((y + 0.5) / factor - 0.5, 0.0, small.height - 1.0);
        large.push_back(0);
        for (int j = static_cast<int>(v); j < v + 1; ++j) {
          for (int i = static_cast<int>(u); i < u + 1; ++i) {
            large.back() +=
                (1 - std::abs(u - i)) * (1 - std::abs(v - j)) * map[j * small.width + i];
          }
        }
      }
    }
    return large;
  };
  std::vector<Map> small_guide(guide.size());
  std::ranges::transform(guide, small_guide.begin(), reduce);
  std::vector<Map> fits = mean_fits(small, small_guide, reduce(p), epsilon);
  std::ranges::transform(fits, fits.begin(), enlarge);
  return apply_fits(fits, guide);
}

}  // namespace edgewise::reference
