// SPDX-License-Identifier: LGPL-3.0-or-later
// Knows a model's own photo again after a flip, a quarter turn or a crop, or at another size.
#pragma once

#include <optional>

#include "region/model.h"

namespace edgewise::region {

std::vector<Keepsake::Sample> take_samples(const Overview& overview);

struct Recognition {
  Plane<Rank> ranks;  // the keepsake's, laid over the overview
  Map changed;        // 1 where the picture is no longer the same, as after painting on it
  float misfit = 0;   // lower is better
};

// The image has `bounds`, and `zoom` of its pixels lie along one of the model's photo. Gives
// nothing unless most of it is a part of that photo.
std::optional<Recognition> recognize(const Model& model, const Keepsake& keepsake,
                                     const Overview& overview, const Rect& bounds, double zoom,
                                     const ParallelFor& parallel_for);

}  // namespace edgewise::region
