// SPDX-License-Identifier: LGPL-3.0-or-later
// Guided feathering (He, Sun and Tang, ECCV 2010, section 4) in two rounds. A wide one moves the
// mask's edge to the photo's, and a narrow one finds how much of each pixel is covered.
#pragma once

#include "filters/guided/smoother.h"

namespace edgewise::matte {

struct Settings {
  int radius = 0;  // nothing changes farther than this from the mask's edge
  double smoothing = 0;
  double contrast = 0;  // 0 to 1, which gives a hard edge
  double shift = 0;     // -1 to 1; above 0 the mask grows

  // Pixels. The wide round needs no more than this radius on its own grid.
  static constexpr int kRadiusPerStep = 48;
  [[nodiscard]] int narrow_radius() const { return divide_up(radius, 3); }
  [[nodiscard]] int subsample() const { return 2 + radius / kRadiusPerStep; }  // of the wide round
};

int reach(const Settings& settings);

// The input is the mask, in grey, and the guide is the photo.
void refine(const guided::Images& images, const Rect& area, const Settings& settings,
            const guided::Engine& engine, const ParallelFor& parallel_for);

}  // namespace edgewise::matte
