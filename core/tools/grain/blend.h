// SPDX-License-Identifier: LGPL-3.0-or-later
// The pass over the pixels at full size: from the photo towards its base, within the matte.
#pragma once

#include "tools/grain/base.h"
#include "tools/grain/range.h"
#include "tools/region/outline.h"

namespace edgewise::grain {

struct BlendSettings {
  double size;  // that the base was made for
  float amount;
  float keep_fine;
  bool keeps_luma;
};

// Without an outline, all of `area` is blended.
void blend(const Base& base, const ToneRange& range, const region::Outline* outline,
           const BlendSettings& settings, const Image& input, Image& output, const Rect& area,
           const ParallelFor& parallel_for);

// A mask of how much of its finest detail each pixel would lose.
void write_removed_share(const Base& base, const Image& input, Image& output, const Rect& area,
                         const ParallelFor& parallel_for);

// How far blend() reads around a pixel, in an image with these bounds.
int reach_of_blend(const Rect& bounds);

}  // namespace edgewise::grain
