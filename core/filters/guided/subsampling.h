// SPDX-License-Identifier: LGPL-3.0-or-later
// The fast guided filter (He and Sun, 2015): fits are made on a smaller image, enlarged, and
// applied to the guide at full size.
#pragma once

#include <memory>

#include "filters/guided/engine.h"

namespace edgewise::guided {

// An Engine that lets another do the fitting, on squares of `factor` pixels. The squares start at
// the image's corner. Its only output is Output::kValues.
std::unique_ptr<Engine> make_subsampling_engine(const Engine& engine, int factor);

// Enlarges the fits of one input, and applies them to the guide. `tile` is made of whole vectors.
void apply_fits(std::span<const Plane<float>> fits, int factor, std::span<const Plane<float>> guide,
                const Rect& tile, Plane<float>& result);

// How far around the wanted area a Guide must reach.
int reach(int radius, int factor);

}  // namespace edgewise::guided
