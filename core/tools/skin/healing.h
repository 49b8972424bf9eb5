// SPDX-License-Identifier: LGPL-3.0-or-later
// Heals a spot by taking away what is round about it. What differs from one side of it to the other
// is the skin's own texture, and stays as far as the skin beside it has as much.
#pragma once

#include "tools/skin/spots.h"

namespace edgewise::skin {

struct Healed {
  ColorPlanes color;
  Map fine_lost;  // the share of the detail finer than the closeup that was the spot's own
};

Healed healed(const Closeup& closeup, std::span<const Spot> spots);

}  // namespace edgewise::skin
