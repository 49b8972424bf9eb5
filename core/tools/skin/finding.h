// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds a person's skin in a photo: from marks on it, or from a model.
#pragma once

#include <optional>

#include "ops/marks/marks.h"
#include "tools/skin/face.h"
#include "tools/skin/model.h"

namespace edgewise::skin {

// From the patch and the white strokes. Clicks and black strokes are then a correction. Throws if
// the marks are plainly not on skin.
Skin learn(const StudyCopy& copy, const Marks& marks, const ParallelFor& parallel_for);

// Changes the skin only at the strokes that `now` has, and `before` has not. A white click on the
// skin asks to heal a spot.
Skin corrected(const StudyCopy& copy, Skin skin, const Marks& before, const Marks& now,
               const ParallelFor& parallel_for);

Model model_of(const StudyCopy& copy, Skin skin, const ParallelFor& parallel_for);

// The model's own skin, where it lies on an image of its photo. It is none for another photo.
std::optional<Skin> recall(const StudyCopy& copy, const Model& model,
                           const ParallelFor& parallel_for);

// A face with the model's complexion in another photo, and its skin.
std::optional<Skin> search(const StudyCopy& copy, const Model& model,
                           const ParallelFor& parallel_for);

// The skin that these seeds lie on. They cover the study copy, as the face's width is in its
// pixels.
// It is none if they plainly lie on something else.
std::optional<Skin> skin_around(const StudyCopy& copy, const Map& seeds, const Face& face,
                                float level, const ParallelFor& parallel_for);

}  // namespace edgewise::skin
