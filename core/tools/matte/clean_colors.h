// SPDX-License-Identifier: LGPL-3.0-or-later
// The subject's own colours under a soft matte, free of the background that showed through: T.
// Germer, T. Uelwer, S. Conrad and S. Harmeling, "Fast Multi-Level Foreground Estimation", ICPR
// 2020.
#pragma once

#include "image/raster.h"

namespace edgewise::matte {

class CleanColors {
 public:
  // The matte is grey, has the photo's bounds, and counts as 0 where it is transparent.
  CleanColors(const Image& photo, const Image& matte, const ParallelFor& parallel_for);

  // Writes `area` of the output. Pixels whose matte is 0 or 1 stay as they are.
  void write(const Image& photo, const Image& matte, Image& output, const Rect& area,
             const ParallelFor& parallel_for) const;

  struct Layers {
    ColorPlanes front;
    ColorPlanes back;
  };

 private:
  int factor_;
  Layers layers_;
};

}  // namespace edgewise::matte
