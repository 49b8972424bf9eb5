// SPDX-License-Identifier: LGPL-3.0-or-later
// A halftone holds no picture near its screen's frequency or above it. Those frequencies go
// outright, and what the dots leave below them is treated as grain.
#pragma once

#include "ops/spectrum/stft.h"

namespace edgewise::lift {

class Screen {
 public:
  static constexpr int kWindowSide = 64;
  // A coarser screen must be reduced first, or the windows would hold too few of its dots.
  static constexpr double kLongestPeriod = 11;

  explicit Screen(double period);

  // `detail` must cover the windows over `area`. `bounds` are the image's.
  [[nodiscard]] Map without_dots(const Map& detail, const Rect& area, const Rect& bounds) const;

 private:
  Stft stft_;
  int rim_;
  std::vector<float> gains_;
};

}  // namespace edgewise::lift
