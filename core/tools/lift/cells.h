// SPDX-License-Identifier: LGPL-3.0-or-later
// The energy of the slopes in small cells. Those find a calm place where no window does, as between
// two lines of text.
#pragma once

#include <functional>

#include "ops/spectrum/stft.h"
#include "tools/lift/encoding.h"

namespace edgewise::lift {

// The energy is the mean square of the differences across two pixels.
void for_each_cell(const Map& map,
                   const std::function<void(const Rect& cell, float energy)>& visit);

// That which a quarter of the cells of the encoded brightness stay below.
float calm_cells_energy(const Image& image, const Encoding& encoding);

// The energy of a wave whose variance is 1.
double slope_gain(Frequency frequency);

}  // namespace edgewise::lift
