// SPDX-License-Identifier: LGPL-3.0-or-later
// Flash and no-flash denoising with the guided filter (He, Sun and Tang, ECCV 2010, section 4), and
// the detail transfer of Petschnigg et al., "Digital Photography with Flash and No-Flash Image
// Pairs", SIGGRAPH 2004. A shadow that only the flash casts gets a slope of 0, and so does not
// show.
#pragma once

#include "filters/guided/smoother.h"

namespace edgewise::flash {

struct Settings {
  int radius = 0;
  double smoothing = 0;
  double detail = 0;

  // The σ that tells noise from the shapes of the light.
  [[nodiscard]] double grain() const { return 0.5 + radius / 8.0; }
};

int reach(const Settings& settings);

// The input is the photo without flash, and the guide the one with it.
void denoise(const guided::Images& images, const Rect& area, const Settings& settings,
             const guided::Engine& engine, const ParallelFor& parallel_for);

}  // namespace edgewise::flash
