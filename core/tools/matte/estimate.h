// SPDX-License-Identifier: LGPL-3.0-or-later
// From a rough mask to a matte, on a raster. Three small networks weigh each pixel's features in
// turn, and each round learns the two sides again from the last. That is auto-context: Z. Tu,
// "Auto-context and its application to high-level vision tasks", CVPR 2008.
#pragma once

#include "tools/matte/features.h"

namespace edgewise::matte {

// It is the mask itself beyond kReach, and wherever the photo is transparent.
Map estimate(const Raster& photo, const RoughMask& rough, const ParallelFor& parallel_for);

}  // namespace edgewise::matte
