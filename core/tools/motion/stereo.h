// SPDX-License-Identifier: LGPL-3.0-or-later
// Depth from a stereo pair, by cost-volume filtering (Rhemann et al., CVPR 2011, section 4.1).
#pragma once

#include <optional>

#include "ops/resample/upsampler.h"

namespace edgewise::motion {

// In pixels. It is positive for what lies further left in the right view.
struct DisparityRange {
  int least = 0;
  int most = 0;
};

struct MeasuredRange : DisparityRange {
  bool seems_swapped = false;
};

// The disparity of each pixel of the left view, from 0 to 1 over the range. Both views have the
// same bounds and number of colours. Throws if they seem to be swapped.
Upsampler find_depth(const Image& left, const Image& right, const DisparityRange& wanted,
                     const Host& host);

// A range that holds the scene, times `scale`. None if the views have too little in common.
std::optional<MeasuredRange> measure_disparities(const Image& left, const Image& right,
                                                 double scale, const ParallelFor& parallel_for);

}  // namespace edgewise::motion
