// SPDX-License-Identifier: LGPL-3.0-or-later
// Strokes on a subject: white adds to it, and black takes away. The result is an exact outline.
#pragma once

#include "ops/marks/marks.h"
#include "tools/cutout/segmenter.h"
#include "tools/subject/subject.h"

namespace edgewise::subject {

// Both go by colours and patterns if `segmenter` is null.

// From the strokes alone. Throws if none is white.
Model from_strokes(const Image& photo, const Marks& marks, const cutout::Segmenter* segmenter,
                   const ParallelFor& parallel_for);

// Changes the subject only where it hangs together with strokes that differ from `before`.
Model corrected(const Image& photo, const Model& model, const Marks& before, const Marks& now,
                const cutout::Segmenter* segmenter, const ParallelFor& parallel_for);

}  // namespace edgewise::subject
