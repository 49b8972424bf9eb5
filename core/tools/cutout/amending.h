// SPDX-License-Identifier: LGPL-3.0-or-later
// The matte knows only colours. These bring in what the network knows. All maps have the
// raster's area.
#pragma once

#include <array>

#include "tools/cutout/focus.h"

namespace edgewise::cutout {

// From 0 to 1: whether a line of about 2 x radius + 1 pixels passes by, as a hair does. `faint` has
// the two coverages between which one begins to count.
Map near_lines(const Map& matte, int radius, const std::array<float, 2>& faint);

// Where the network is sure, its word holds. `hair` is from 0 to 1, and leaves more to the colours.
void hold_to_odds(const Focus& focus, const Map& odds, const Map& hair, Map& matte);

// Where the colours are confusing, the matte may stray only a pixel or two from the network's
// outline.
void hold_to_outline(const Map& odds, const Map& confusion, Map& matte);

// Under the Hair brush, a wide area that is nearly clear or nearly solid becomes wholly so.
void remove_veil(const Map& hair, Map& matte);

// What the Hair brush finds far outside the network's outline must be thin. A wide thing is a
// shadow.
void remove_wide_finds(const Map& odds, const Map& hair, Map& matte);

// Takes out the ghosts that float beside the subject, and the faint holes within it.
void remove_islands(const Map& odds, const Map& hair, Map& matte);

}  // namespace edgewise::cutout
