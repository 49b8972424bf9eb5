// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <vector>

#include "image/raster.h"
#include "ops/labelling/regions.h"

namespace edgewise::motion {

// Inside a large area of one colour, every disparity fits, and only its outline tells the true one.
// So each such area shares its mean cost.
class PlainSurfaces {
 public:
  explicit PlainSurfaces(const Raster& view);

  void share_costs(Map& costs) const;

  // Gives stray values their surface's median. `disparity` is twice as large as the view.
  void remove_outliers(Map& disparity) const;

 private:
  std::vector<std::vector<labelling::Point>> surfaces_;
};

}  // namespace edgewise::motion
