// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "image/raster.h"

namespace edgewise {

// Gaussian means of any number of maps, in which each pixel counts by its weight. A wide one is
// taken on a reduced copy, so the cost does not grow with σ. All maps start at (0, 0), and the
// weight must outlive this.
class LocalMean {
 public:
  LocalMean(const Map& weight, double sigma);

  // It is 0 where no weight is near.
  Map operator()(const Map& map) const;

 private:
  [[nodiscard]] Map sums_of(const Map& weighted) const;

  const Map& weight_;
  int factor_;
  double sigma_;  // in the reduced copy's pixels
  Map totals_;
};

}  // namespace edgewise
