// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds the subject within a rough outline.
#pragma once

#include "tools/cutout/segmenter.h"

namespace edgewise::cutout {

// The outline is a mask of any size. The odds are as those of blank_odds().
Map odds_within(const Map& outline, const Rect& bounds, const Segmenter& segmenter);

}  // namespace edgewise::cutout
