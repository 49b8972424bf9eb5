// SPDX-License-Identifier: LGPL-3.0-or-later
// A subject and its background, by their co-occurrence statistics: Figure 10 of Jevnisek and
// Avidan, "Co-occurrence Filter", CVPR 2017.
#pragma once

#include "filters/cooccurrence/model.h"
#include "tools/scribble/results.h"

namespace edgewise::subject {

// `selection` is a mask with the photo's bounds: a rough outline of the subject, or a scribble on
// it. Throws if it leaves no subject or no background.
cooccurrence::Model learn_statistics(const Image& photo, const Image& selection,
                                     const ParallelFor& parallel_for);

// Whether the selection is deep enough for an outline, and so no scribble.
bool is_outline(const Image& selection, const ParallelFor& parallel_for);

// Finds the subject in any photo of the scene.
scribble::Cutout find_by_statistics(const Image& photo, const cooccurrence::Model& model,
                                    const ParallelFor& parallel_for);

}  // namespace edgewise::subject
