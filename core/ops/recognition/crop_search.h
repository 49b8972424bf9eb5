// SPDX-License-Identifier: LGPL-3.0-or-later
// Knows a photo whose colours are as they were, after flips, quarter turns and a crop. That needs
// only a few samples, and no structure in them.
#pragma once

#include <optional>

#include "ops/recognition/thumbnail.h"

namespace edgewise::recognition {

struct CropMatch {
  Match match;
  float misfit;  // lower is better
  // Whether most of its detail is the very same. Paint leaves that so, and no curve or turn does.
  bool is_exact;
};

// The image has `bounds`, and `zoom` of its pixels lie along one of the photo's. Gives nothing
// unless most of it is a part of that photo.
std::optional<CropMatch> search_crops(const Thumbnail& known, const Overview& overview,
                                      const Rect& bounds, double zoom,
                                      const ParallelFor& parallel_for);

}  // namespace edgewise::recognition
