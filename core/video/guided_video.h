// The guided filter with a box in x, y and t. Each frame guides itself.
#pragma once

#include "video/clip.h"

namespace edgewise::video {

struct GuidedSettings {
  int radius = 0;
  int frame_radius = 0;
  double smoothing = 0;
};

// It takes one block of the picture through all frames, and holds only those within its window.
void smooth(const Clip& clip, const GuidedSettings& settings, const Host& host);

}  // namespace edgewise::video
