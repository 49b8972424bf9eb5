// SPDX-License-Identifier: LGPL-3.0-or-later
// Winnemöller, Olsen and Gooch, "Real-Time Video Abstraction", SIGGRAPH 2006. Coordinates are
// clamped at the border, and a neighbour counts by its alpha.
#pragma once

#include <algorithm>
#include <cmath>

#include "reference/color.h"
#include "reference/picture.h"

namespace edgewise::reference {

inline Picture to_lab(const Picture& rgb) {
  Picture lab(rgb.width, rgb.height, 3);
  for (int y = 0; y < rgb.height; ++y) {
    for (int x = 0; x < rgb.width; ++x) {
      std::ranges::copy(srgb_to_lab(rgb.at(x, y), rgb.colors), lab.at(x, y));
      lab.at(x, y)[3] = rgb.alpha(x, y);
    }
  }
  return lab;
}

// Replaces the visible pixels of `rgb`.
inline Picture from_lab(const Picture& lab, Picture rgb) {
  for (int y = 0; y < rgb.height; ++y) {
    for (int x = 0; x < rgb.width; ++x) {
      if (const double* p = lab.at(x, y); p[3] > 0) {
        lab_to_srgb({p[0], p[1], p[2]}, rgb.at(x, y), rgb.colors);
      }
    }
  }
  return rgb;
}

// With an infinite range sigma, this is a Gaussian blur.
inline Picture weighted_means(const Picture& lab, int radius, double spatial, double range) {
  Picture result = lab;
  for (int y = 0; y < lab.height; ++y) {
    for (int x = 0; x < lab.width; ++x) {
      const double* p = lab.at(x, y);
      std::array<double, 4> sums{};
      for (int dy = -radius; dy <= radius; ++dy) {
        for (int dx = -radius; dx <= radius; ++dx) {
          const double* q =
              lab.at(std::clamp(x + dx, 0, lab.width - 1), std::clamp(y + dy, 0, lab.height - 1));
          const double squares = (p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]) +
                                 (p[2] - q[2]) * (p[2] - q[2]);
          const double w = q[3] * std::exp(-(dx * dx + dy * dy) / (2 * spatial * spatial) -
                                           squares / (2 * range * range));
          sums = {sums[0] + w * q[0], sums[1] + w * q[1], sums[2] + w * q[2], sums[3] + w};
        }
      }
      for (int c = 0; c < 3 && p[3] > 0; ++c) {
        result.at(x, y)[c] = sums[c] / sums[3];
      }
    }
  }
  return result;
}

inline Picture bilateral(Picture lab, double spatial, double range, int iterations) {
  for (int i = 0; i < iterations; ++i) {
    lab = weighted_means(lab, static_cast<int>(std::ceil(2 * spatial)), spatial, range);
  }
  return lab;
}

// With the paper's settings.
inline Picture cartoon(const Picture& lab) {
  const Picture for_edges = bilateral(lab, 3, 4.25, 2);
  const Picture center = weighted_means(for_edges, 4, 1, HUGE_VAL);
  const Picture surround = weighted_means(for_edges, 5, std::sqrt(1.6), HUGE_VAL);
  Picture result = bilateral(for_edges, 3, 4.25, 2);
  for (size_t i = 0; i < result.values.size(); i += 4) {
    const double difference = center.values[i] - 0.98 * surround.values[i];
    const double edge = difference > 0 ? 1 : 1 + std::tanh(2 * difference);
    const double width = 100.0 / 8;
    const double nearest = width * std::round(result.values[i] / width);
    result.values[i] = edge * (nearest + width / 2 * std::tanh(result.values[i] - nearest));
  }
  return result;
}

}  // namespace edgewise::reference
