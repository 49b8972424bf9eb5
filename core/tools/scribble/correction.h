// SPDX-License-Identifier: LGPL-3.0-or-later
// Keeps a correction to the place that it is meant for.
#pragma once

#include "base/error.h"
#include "ops/marks/marks.h"
#include "tools/scribble/spreading.h"

namespace edgewise::scribble {

inline constexpr const char* kOnlyBlackStrokes =
    translatable("Black strokes only take away. Select the subject, or paint white on it.");
inline constexpr const char* kNoSubjectLeft =
    translatable("The strokes leave no subject. Paint white on it.");

// The white and black strokes, on a raster that covers their photo.
Labels strokes_on(const Rect& area, const Marks& marks);

// The object of these strokes, on the finest raster. `connected` is as in spread().
Labels find_object(const Pyramid& photo, const Labels& strokes, bool connected,
                   const ParallelFor& parallel_for);

// Changes an object only where it hangs together with strokes that differ from `earlier`. All are
// on the finest raster. Throws if no object is left.
Labels corrected(const Pyramid& photo, const Labels& object, const Labels& earlier,
                 const Labels& strokes, const ParallelFor& parallel_for);

}  // namespace edgewise::scribble
