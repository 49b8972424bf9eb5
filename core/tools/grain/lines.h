// SPDX-License-Identifier: LGPL-3.0-or-later
// Writing, drawing and other thin things that stand out from a faint texture. They are found first
// and left out of the smoothing, so that they stay as they are and darken nothing around them.
#pragma once

#include "tools/grain/base.h"

namespace edgewise::grain {

// The square of what a blur by `size` takes from each pixel.
Map energy_up_to(const ColorPlanes& color, const Map& weight, double size,
                 const ParallelFor& parallel_for);

// An opening of the energy of a level: it takes away the ridges that edges and lines make, and
// leaves areas of texture, times `gain`. `widening` multiplies the width of what counts as a ridge.
Map without_ridges(const Map& energy, const Raster& level, float gain, float widening = 1);

// What makes a mark a line. Its peak is a multiple of the faintest contrast that stands out at all.
struct LineRule {
  double least_length;  // in the study copy's pixels
  float least_peak;
  float peak_of_dot;  // from here on, any length will do
};

// 1 on and beside them. `energy` is that of the study copy's detail, and `texture` what is usual
// for it.
Map find_lines(const Map& energy, const Map& texture, const LineRule& rule);

// 1 on and beside the marks whose colour is far from all that the texture has, however short they
// are. `contrast` is the texture's over all sizes, and `size` is in the pixels of `color`.
Map find_ink(const ColorPlanes& color, const Map& weight, const Map& contrast, double size,
             const ParallelFor& parallel_for);

// Puts back those of the pixels in `lines` that differ from the base.
void restore_lines(const StudyCopy& copy, const Map& lines, const Map& texture, Base& base,
                   const ParallelFor& parallel_for);

}  // namespace edgewise::grain
