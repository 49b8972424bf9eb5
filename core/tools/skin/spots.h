// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds pimples and small marks, as blobs in scale space: T. Lindeberg, "Feature Detection with
// Automatic Scale Selection", IJCV 1998. A pimple is red. A brown one among its like is a freckle.
#pragma once

#include "tools/skin/closeup.h"

namespace edgewise::skin {

// In the closeup's pixels.
struct Spot {
  float x = 0;
  float y = 0;
  float sigma = 0;
  // It is 1 for one that a retoucher would just heal, and more for a plainer one.
  float evidence = 0;
  bool is_clicked = false;
};

// The plainest comes first.
std::vector<Spot> find_spots(const Closeup& closeup, const ParallelFor& parallel_for);

}  // namespace edgewise::skin
