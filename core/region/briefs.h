// SPDX-License-Identifier: LGPL-3.0-or-later
// The first guess at a region, from a patch or from a model.
#pragma once

#include "region/jury.h"

namespace edgewise::region {

// A hasty patch catches a bit of a neighbour, which would then grow like the texture itself. This
// drops such cells. `patch` is from 0 to 1 for each cell.
Values without_strays(const Scene& scene, Values patch);

// `pins` is as in Brief, and at least one must be above 0.5.
Brief brief_from_patch(const Scene& scene, Values pins);

// `looks` must have the model's bins.
Brief brief_from_model(const Scene& scene, const Looks& looks, const Jury& jury,
                       const Model& model);

}  // namespace edgewise::region
