// SPDX-License-Identifier: LGPL-3.0-or-later
// Removes JPEG's blocks and ringing from the luma, and gives the chroma the luma's edges.
#pragma once

#include "image/host.h"
#include "image/image.h"

namespace edgewise::jpeg {

// A strength of 1 suits a file of quality 10, and 0 changes nothing.
int reach(double strength);

// Writes `area` of the output.
void clean(const Image& input, Image& output, const Rect& area, double strength,
           const ParallelFor& parallel_for);

}  // namespace edgewise::jpeg
