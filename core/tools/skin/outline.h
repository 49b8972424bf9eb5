// SPDX-License-Identifier: LGPL-3.0-or-later
// Finishes a region of skin, whose pieces keep well away from every edge.
#pragma once

#include "tools/skin/region.h"

namespace edgewise::skin {

// In each round it takes the pixels beside it that have the colour of the skin there.
void grow_to_features(const View& view, const Complexion& complexion, const Map& lips, int rounds,
                      Map& region);

// Takes the small holes that are only red or shiny. A nostril and a stud stay out.
void fill_flaws(const View& view, Map& region);

}  // namespace edgewise::skin
