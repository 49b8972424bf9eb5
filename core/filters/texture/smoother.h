// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "filters/texture/engine.h"
#include "image/host.h"
#include "image/image.h"

namespace edgewise::texture {

struct Settings {
  double threshold = 0;  // on the scale of 0 to 255
  int window_long = 0;
  int window_short = 0;
  double pre_blur = 0;   // σ of the 5 x 5 Gaussian
  double despeckle = 0;  // 0 is the paper's result
};

int reach(const Settings& settings);

// Writes `area` of `output`: one run with lying windows, then one with standing windows. The image
// is mirrored at its borders.
void smooth(const Image& input, Image& output, const Rect& area, const Settings& settings,
            const Engine& engine, const ParallelFor& parallel_for);

}  // namespace edgewise::texture
