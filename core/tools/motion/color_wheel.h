// SPDX-License-Identifier: LGPL-3.0-or-later
// The picture of a flow in S. Baker et al., "A Database and Evaluation Methodology for Optical
// Flow", IJCV 2011. Hue is direction, and no motion is white.
#pragma once

#include "ops/resample/upsampler.h"

namespace edgewise::motion {

// The speed that all but a few pixels stay below, and at least 1.
float fast_speed(const Upsampler& flow);

// Turns maps of u, v and a third into red, green and blue. A speed of `fast` gets the full colour.
void color_by_wheel(std::span<Map> maps, float fast);

}  // namespace edgewise::motion
