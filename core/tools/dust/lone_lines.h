// SPDX-License-Identifier: LGPL-3.0-or-later
// Fibres and scratches on a calm ground, found without the classifier. That sees too little of a
// line to tell it from a hair, and so doubts many that are plain as wholes.
#pragma once

#include "tools/dust/marks.h"

namespace edgewise::dust {

// Gives `score` to each line that has nothing of its like beside it, and that ends in the open or
// is partly `dust` already. All lines on a calm ground are returned, as they may be pieces of a
// long scratch.
std::vector<Mark> add_lone_lines(const Map& grey, const Map& dust, Polarity polarity, uint8_t score,
                                 Scores& scores, const ParallelFor& parallel_for);

}  // namespace edgewise::dust
