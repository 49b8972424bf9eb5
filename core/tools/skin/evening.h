// SPDX-License-Identifier: LGPL-3.0-or-later
// What evening out and taking down the shine would each add to the closeup's colours, in full.
#pragma once

#include "tools/skin/closeup.h"

namespace edgewise::skin {

// Takes away the flush of blotches, and the darkness that comes with it. Other light and shade is
// the face's form, and only its faint, small mottle goes.
ColorPlanes evening_of(const Closeup& closeup, const ColorPlanes& color,
                       const ParallelFor& parallel_for);

// A shine adds white to the skin's colour: S. Shafer, "Using Color to Separate Reflection
// Components", 1985. It is drawn towards the skin around it, since a clipped one has lost its
// colour.
ColorPlanes powder_of(const Closeup& closeup, const ColorPlanes& color);

}  // namespace edgewise::skin
