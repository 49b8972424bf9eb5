// SPDX-License-Identifier: LGPL-3.0-or-later
// Lays the ranks that a model has kept over an image of its own photo.
#pragma once

#include "tools/region/model.h"

namespace edgewise::region {

struct Recalled {
  Plane<Rank> ranks;
  Map is_known;  // 0 where the picture has changed, or lies beyond the model's photo
};

// `area` is the image's overview.
Recalled recall(const recognition::Thumbnail& known, const std::vector<Rank>& ranks,
                const recognition::Match& match, const Rect& area);

}  // namespace edgewise::region
