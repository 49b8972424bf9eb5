// SPDX-License-Identifier: LGPL-3.0-or-later
// Smooths along a picture's edges and never across them, after J. Kyprianidis and J. Döllner,
// "Image Abstraction by Structure Adaptive Filtering", 2008, section 3.
#pragma once

#include "image/raster.h"

namespace edgewise::cartoon {

class TangentFlow {
 public:
  TangentFlow(const ColorPlanes& picture, const ParallelFor& parallel_for);

  // In place, over `reach` pixels of the picture to either side. The maps may be a whole number of
  // times as fine as it.
  void smooth(std::span<Map* const> maps, float reach, const ParallelFor& parallel_for) const;

 private:
  Map across_;  // the tangent, of length 1
  Map down_;
  Map straightness_;  // from 0 to 1
};

}  // namespace edgewise::cartoon
