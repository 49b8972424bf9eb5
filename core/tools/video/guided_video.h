// SPDX-License-Identifier: LGPL-3.0-or-later
// The guided filter with a box in x, y and t. The box follows the motion, since otherwise a moving
// picture would count as contrast and keep its noise. Only the frames within it are held.
#pragma once

#include "tools/video/clip.h"

namespace edgewise::video {

struct GuidedSettings {
  int radius = 0;
  int frame_radius = 0;
  double smoothing = 0;
};

// Writes the frames from `first` to `end` - 1.
void smooth(const Clip& clip, int first, int end, const GuidedSettings& settings, const Host& host);

}  // namespace edgewise::video
