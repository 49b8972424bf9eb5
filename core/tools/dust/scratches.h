// SPDX-License-Identifier: LGPL-3.0-or-later
// The classifier finds a scratch on calm ground, and loses it in fur or across an eye. But it runs
// on nearly straight, so it is followed from there.
#pragma once

#include "tools/dust/marks.h"

namespace edgewise::dust {

// Marks each scratch that one of these lines is a piece of. A pixel of `grey` and of `scores` is
// `scale` pixels of the marks wide.
void trace_scratches(std::span<const Mark> marks, double scale, const Map& grey, uint8_t score,
                     Scores& scores);

}  // namespace edgewise::dust
