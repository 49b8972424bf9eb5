// SPDX-License-Identifier: LGPL-3.0-or-later
// A blur that grows with distance.
#pragma once

#include "tools/subject/subject.h"

namespace edgewise::subject {

// `depth` has the photo's bounds, and white is near. The blur then grows from none at the subject's
// distance to all of it at the farthest place. Throws if the depth map is even.
Model with_depth(const Image& photo, const Model& model, const Image& depth,
                 const ParallelFor& parallel_for);

// Gives a model that was just learned on the photo the depth that an earlier one holds, if it does.
Model with_depth_of(const Image& photo, Model model, const Model& earlier,
                    const ParallelFor& parallel_for);

}  // namespace edgewise::subject
