// SPDX-License-Identifier: LGPL-3.0-or-later
// Depth from a rectified pair, by cost-volume filtering (Rhemann et al., CVPR 2011, section 4.1).
#pragma once

#include "labelling/upsampler.h"

namespace edgewise::motion {

// The disparity of each pixel of the left view, as a part of `max_disparity`. Both views have the
// same bounds and number of colours.
labelling::Upsampler find_depth(const Image& left, const Image& right, int max_disparity,
                                const Host& host);

}  // namespace edgewise::motion
