// SPDX-License-Identifier: LGPL-3.0-or-later
// Strokes on a subject: white adds to it, and black takes away. The result is an exact outline.
#pragma once

#include "ops/marks/marks.h"
#include "tools/subject/subject.h"

namespace edgewise::subject {

// From the strokes alone. Throws if none is white.
Model from_strokes(const Image& photo, const Marks& marks, const ParallelFor& parallel_for);

// Changes the subject only where it hangs together with strokes that differ from `before`.
Model corrected(const Image& photo, const Model& model, const Marks& before, const Marks& now,
                const ParallelFor& parallel_for);

}  // namespace edgewise::subject
