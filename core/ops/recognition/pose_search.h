// SPDX-License-Identifier: LGPL-3.0-or-later
// Guesses where an edited image lies on its photo, by correlating their coarse structure at many
// sizes and angles. Tones and colours may have changed.
#pragma once

#include <vector>

#include "ops/recognition/thumbnail.h"

namespace edgewise::recognition {

// The likeliest first. Each is good to a thirtieth of the image's side, if it is right at all.
std::vector<Pose> guess_poses(const Thumbnail& known, const Overview& overview,
                              const ParallelFor& parallel_for);

}  // namespace edgewise::recognition
