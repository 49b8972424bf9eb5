// SPDX-License-Identifier: LGPL-3.0-or-later
// What a stroke settles in the matte beyond the pixels that it covers. `strokes` is 0 or 1, and all
// maps have the raster's area.
#pragma once

#include "image/raster.h"

namespace edgewise::cutout {

// Where the network is unsure, a stroke whose middle overrules the matte also settles what hangs
// together with it in its own colour. `sign` is 1 for strokes that add, and -1 for those that take
// away.
void follow_strokes(const Raster& photo, const Map& odds, const Map& strokes, float sign,
                    Map& matte);

// In a soft edge, what the strokes change fades out around them, or the brush's shape would show.
// `out_of_focus` is from 0 to 1.
void fade_around(const Map& strokes, float sign, const Map& out_of_focus, Map& matte);

// The network is sure across a gap that is too small for it to see, as between two locks. A stroke
// that takes away in such a gap takes all of it.
void open_gaps(const Raster& photo, const Map& strokes, Map& matte);

}  // namespace edgewise::cutout
