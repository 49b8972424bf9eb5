// SPDX-License-Identifier: LGPL-3.0-or-later
// Fits a pose to a thumbnail by Gauss-Newton steps from coarse to fine, after B. Lucas and
// T. Kanade, 1981. A tone curve is fitted along with it, so that levels, curves or a change to grey
// do not matter.
#pragma once

#include <optional>
#include <span>

#include "ops/recognition/thumbnail.h"

namespace edgewise::recognition {

// Starts from each guess, and gives the best fit if it shows that the image is the same photo.
std::optional<Match> register_image(const Thumbnail& known, const Overview& overview,
                                    std::span<const Pose> guesses, const ParallelFor& parallel_for);

// What the best tone curve leaves unexplained at this pose, as a mean in Lab units.
double misfit_at(const Thumbnail& known, const Overview& overview, const Pose& pose);

}  // namespace edgewise::recognition
