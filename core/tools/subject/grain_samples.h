// SPDX-License-Identifier: LGPL-3.0-or-later
// Small tiles from all over a photo, with their finest detail. In the calm ones, that is its grain.
#pragma once

#include <vector>

#include "image/raster.h"
#include "tools/subject/subject.h"

namespace edgewise::subject {

struct GrainSample {
  static constexpr int kSide = 16;  // pixels; so small that even a busy photo has calm tiles

  ColorPlanes fine;
  float tone = 0;
  float deviation = 0;
  float coarseness = 0;  // the deviation of the next coarser detail, over that of the fine
  bool is_background = false;
};

// The calmest come first. Those that are clipped, painted or transparent are left out.
std::vector<GrainSample> grain_samples(const Image& photo, const Matte& matte,
                                       const ParallelFor& parallel_for);

}  // namespace edgewise::subject
