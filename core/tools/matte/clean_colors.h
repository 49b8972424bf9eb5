// SPDX-License-Identifier: LGPL-3.0-or-later
// The subject's own colours under a soft matte, free of the background that showed through: T.
// Germer, T. Uelwer, S. Conrad and S. Harmeling, "Fast Multi-Level Foreground Estimation", ICPR
// 2020.
#pragma once

#include <optional>

#include "tools/matte/spill.h"

namespace edgewise::matte {

class CleanColors {
 public:
  // The matte is grey, has the photo's bounds, and counts as 0 where it is transparent.
  CleanColors(const Image& photo, const Image& matte, bool removes_spill,
              const ParallelFor& parallel_for);

  // Writes `area` of the output. Pixels whose matte is 0 stay as they are. So do those where it is
  // 1, but for their spill.
  void write(const Image& photo, const Image& matte, Image& output, const Rect& area,
             const ParallelFor& parallel_for) const;

  struct Layers {
    ColorPlanes front;
    ColorPlanes back;
  };

 private:
  int factor_;
  Layers layers_;
  std::optional<Spill> spill_;
};

}  // namespace edgewise::matte
