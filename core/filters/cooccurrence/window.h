// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cmath>
#include <vector>

namespace edgewise::cooccurrence {

// The paper's window is 15 x 15, with a variance of 2 sqrt(15) + 1. Other sizes keep that shape.
constexpr double window_sigma(int radius) { return 0.4225 * radius; }

// Equation 2 along one axis, for the offsets -radius to radius.
inline std::vector<float> gaussian_taps(int radius, double sigma) {
  std::vector<float> taps;
  for (int offset = -radius; offset <= radius; ++offset) {
    taps.push_back(static_cast<float>(std::exp(-offset * offset / (2 * sigma * sigma))));
  }
  return taps;
}

inline std::vector<float> window_taps(int radius) {
  return gaussian_taps(radius, window_sigma(radius));
}

}  // namespace edgewise::cooccurrence
