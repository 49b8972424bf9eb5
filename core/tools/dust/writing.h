// SPDX-License-Identifier: LGPL-3.0-or-later
// By its shape a full stop is a speck. The shape finder knows most, but one lost is too many.
#pragma once

#include "tools/dust/marks.h"

namespace edgewise::dust {

// Those specks that stand close to thin strokes of the same ink, on a plain ground. A stroke with a
// score of `least` or more is dust itself.
void find_full_stops(std::span<Mark> marks, const Image& image, const Scores& scores, uint8_t least,
                     const ParallelFor& parallel_for);

}  // namespace edgewise::dust
