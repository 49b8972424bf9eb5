// SPDX-License-Identifier: LGPL-3.0-or-later
// Reich, Abramov, Papon, Wörgötter and Dellen, "A novel real-time edge-preserving smoothing
// filter", section 2.1, on the scale of 0 to 255. Means are weighted by alpha, a window counts by
// its mean alpha, and a pixel's own colour by its own.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "reference/picture.h"

namespace edgewise::reference {

// The image goes on for ever in mirrors. The edge pixel repeats.
inline const double* mirrored_at(const Picture& image, int x, int y) {
  const auto fold = [](int position, int size) {
    while (position < 0 || position >= size) {
      position = position < 0 ? -1 - position : 2 * size - 1 - position;
    }
    return position;
  };
  return image.at(fold(x, image.width), fold(y, image.height));
}

// Three colours from 0 to 255, which are equal for grey, and then alpha.
inline Picture blurred_for_testing(const Picture& image, double sigma) {
  Picture blurred(image.width, image.height, 3);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      std::array<double, 4> sums{0, 0, 0, 1e-300};
      for (int i = 0; i < 25; ++i) {
        const int dx = i % 5 - 2;
        const int dy = i / 5 - 2;
        const double* pixel = mirrored_at(image, x + dx, y + dy);
        const double weight =
            std::exp(-(dx * dx + dy * dy) / (2 * sigma * sigma + 1e-300)) * pixel[image.colors];
        for (int c = 0; c < 4; ++c) {
          sums[c] += weight * (c < 3 ? 255 * pixel[c % image.colors] : 1);
        }
      }
      for (int c = 0; c < 4; ++c) {
        blurred.at(x, y)[c] = c < 3 ? sums[c] / sums[3] : image.alpha(x, y);
      }
    }
  }
  return blurred;
}

// Adds the vote of the k x l window at (left, top) to Θ and Ω, which `totals` holds.
inline void add_window(const Picture& blurred, int left, int top, int k, int l, double tau,
                       Picture& totals) {
  const auto psi = [&](int i) { return mirrored_at(blurred, left + i % k, top + i / k); };
  double alpha = 1e-300;
  for (int i = 0; i < k * l; ++i) {
    alpha += psi(i)[3];
  }
  std::array<double, 3> mean{};  // equation 1
  for (int i = 0; i < k * l; ++i) {
    for (int c = 0; c < 3; ++c) {
      mean[c] += psi(i)[c] * psi(i)[3] / alpha;
    }
  }
  std::vector<double> delta;  // equation 2
  double delta_m = 0;         // equation 3
  for (int i = 0; i < k * l; ++i) {
    delta.push_back(std::hypot(psi(i)[0] - mean[0], psi(i)[1] - mean[1], psi(i)[2] - mean[2]));
    delta_m += delta[i] * psi(i)[3] / alpha;
  }
  for (int i = 0; i < k * l; ++i) {
    const int x = left + i % k;
    const int y = top + i / k;
    const bool inside = x >= 0 && y >= 0 && x < totals.width && y < totals.height;
    if (inside && delta[i] <= tau && delta_m <= tau) {  // equation 4
      const double omega = (tau - delta[i]) * (tau - delta[i]) * alpha / (k * l);
      for (int c = 0; c < 4; ++c) {
        totals.at(x, y)[c] += omega * (c < 3 ? mean[c] : 1);  // equations 6 and 5
      }
    }
  }
}

inline Picture texture_run(const Picture& image, int k, int l, double tau, double sigma) {
  const Picture blurred = blurred_for_testing(image, sigma);
  Picture totals(image.width, image.height, 3);
  totals.values.assign(totals.values.size(), 0);
  for (int top = 1 - l; top < image.height; ++top) {
    for (int left = 1 - k; left < image.width; ++left) {
      add_window(blurred, left, top, k, l, tau, totals);
    }
  }
  Picture result = image;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const double own = image.alpha(x, y);
      for (int c = 0; c < image.colors && own > 0; ++c) {
        result.at(x, y)[c] =
            (own * image.at(x, y)[c] + totals.at(x, y)[c] / 255) / (own + totals.at(x, y)[3]);
      }
    }
  }
  return result;
}

inline Picture texture_filter(const Picture& image, int k, int l, double tau, double sigma) {
  return texture_run(texture_run(image, k, l, tau, sigma), l, k, tau, sigma);
}

}  // namespace edgewise::reference
