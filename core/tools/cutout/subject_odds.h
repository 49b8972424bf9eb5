// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds a subject by a network, as log odds on a small grid that covers the photo. The network
// answers each stroke in several ways, and the answer that obeys the strokes best is taken.
#pragma once

#include "ops/marks/marks.h"
#include "tools/cutout/segmenter.h"

namespace edgewise::cutout {

// Of a photo with these bounds. Its odds are those of no subject.
Map blank_odds(const Rect& bounds);

// The mask may have any size.
Map odds_of_mask(const Map& mask, const Rect& bounds);

// Changes the odds only where they hang together with strokes that are not in `before`.
Map corrected(const Map& odds, const Marks& before, const Marks& now, const Segmenter& segmenter);

// Whether a new stroke has left only a hole or an island of its own shape in these odds.
bool changed_only_its_place(const Map& odds, const Marks& before, const Marks& now);

// Whether most of some stroke is gone. corrected() cannot take back what that did.
bool erases_stroke(const Marks& before, const Marks& now);

}  // namespace edgewise::cutout
