// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <libgimp/gimp.h>

#include "cooccurrence/learn.h"
#include "procedures/shared/drawable_pixels.h"

namespace edgewise {

inline constexpr const char* kCoOccurrenceOperation = "edgewise:co-occurrence";

// From the arguments "clusters", "learn-radius" and "radius".
cooccurrence::LearnSettings learn_settings(GimpProcedureConfig* config);

// Learns from the selected part of the pixels, or from all if nothing is selected.
cooccurrence::Model learn_model(const DrawablePixels& pixels,
                                const cooccurrence::LearnSettings& settings);

}  // namespace edgewise
