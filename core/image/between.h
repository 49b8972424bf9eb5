// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <algorithm>

namespace edgewise {

// Where the middle of a pixel lies among the middles of the cells from `first` to `last`, on a grid
// that is `ratio` times as coarse.
struct Between {
  Between(int pixel, double ratio, int first, int last) {
    const double place = std::clamp<double>((pixel + 0.5) / ratio - 0.5, first, last);
    before = static_cast<int>(place);
    after = std::min(before + 1, last);
    share = static_cast<float>(place - before);
  }

  int before;
  int after;
  float share;  // of the cell after
};

}  // namespace edgewise
