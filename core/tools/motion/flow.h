// SPDX-License-Identifier: LGPL-3.0-or-later
// Optical flow, coarse to fine. At each size a filtered cost volume picks among whole motions, as
// in Rhemann et al., CVPR 2011, section 4.2. A variational step then finds the parts of a pixel.
#pragma once

#include <array>

#include "ops/resample/upsampler.h"
#include "ops/resample/warp.h"

namespace edgewise::motion {

// Both rasters have the same area and number of colours.
Flow find_flow(const Raster& from, const Raster& to, int max_motion, const Host& host);

// One motion and then the other.
Flow chained(const Flow& first, const Flow& second);

// The two components, in pixels of the full image.
Upsampler find_flow(const Image& from, const Image& to, int max_motion, const Host& host);

}  // namespace edgewise::motion
