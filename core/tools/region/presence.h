// SPDX-License-Identifier: LGPL-3.0-or-later
// Whether a photo holds a model's texture at all. The search always finds what is most like it,
// which in a portrait may be the eyes.
#pragma once

#include "tools/region/model.h"

namespace edgewise::region {

// The highest rank that a region deserves, whose statistics are `found` in the model's own bins.
// Below the usual rank, it is used only if the user raises the tolerance.
Rank highest_rank(const Model& model, const Model& found);

}  // namespace edgewise::region
