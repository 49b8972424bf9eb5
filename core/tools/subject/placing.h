// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds where an image lies on the photo that a subject was learned from.
#pragma once

#include "ops/recognition/pose.h"
#include "tools/subject/model.h"

namespace edgewise::subject {

// A model with no subject yet. It is enough to know the photo again.
Model remember_photo(const Image& photo, bool to_the_pixel, const ParallelFor& parallel_for);

// Its places in the model are in the photo's pixels. It is none for another picture.
std::optional<recognition::Pose> find_pose(const Image& image, const Model& model,
                                           const ParallelFor& parallel_for);

}  // namespace edgewise::subject
