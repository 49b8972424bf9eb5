// SPDX-License-Identifier: LGPL-3.0-or-later
// Removes weak frequencies in 8 x 8 blocks at many offsets, and averages the results, after
// A. Nosratinia, "Enhancement of JPEG-Compressed Images by Re-application of JPEG", 2001. Off the
// file's own grid, a block's edge and its ringing are spread thinly over many frequencies.
#pragma once

#include "image/host.h"
#include "image/plane.h"
#include "tools/jpeg/dct.h"

namespace edgewise::jpeg {

struct Shrinkage {
  BlockValues thresholds{};
  // Takes 32 offsets in place of 16, and trusts plain blocks more.
  bool is_thorough = false;
};

// Fills `area` of `to`. `from` and `weight` cover the part of the image within kBlockSide of it.
// A block counts by its least weight.
void shrink(const Plane<float>& from, const Plane<float>& weight, const Shrinkage& shrinkage,
            const Rect& area, Plane<float>& to, const ParallelFor& parallel_for);

}  // namespace edgewise::jpeg
