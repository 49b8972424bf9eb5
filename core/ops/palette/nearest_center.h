// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ops/palette/palette.h"

namespace edgewise {

// Finds the cluster that is nearest to a colour.
class NearestCenter {
 public:
  explicit NearestCenter(const Palette& palette);

  // All arrays need room for whole vectors.
  void find(const std::array<const float*, 3>& lab, int count, int32_t* labels,
            float* squared_distances) const;

 private:
  // |x - c|^2 = |x|^2 - 2 c.x + |c|^2, and the first term is the same for every centre. These are
  // -2 c and |c|^2, measured from a point among the centres so that little is lost to rounding.
  Lab origin_{};
  std::vector<std::array<float, 4>> terms_;
};

}  // namespace edgewise
