// SPDX-License-Identifier: LGPL-3.0-or-later
// A size in pixels that suits a thumbnail does nothing to a photo. So a dialog scales it to the
// layer, whether it is the default, the last value or a saved one. Scripts get what they ask for.
#pragma once

#include "procedures/dialog/dialog.h"

namespace edgewise {

void add_scale_argument(GimpProcedure* procedure);

// The default of the integer argument suits a layer of up to `suited_megapixels`.
void scale_to_layer(Dialog& dialog, GimpDrawable* layer, const char* name,
                    double suited_megapixels);

// For a size that was chosen for this very layer, and so is to stay.
void take_size_as_scaled(GimpProcedureConfig* config, GimpDrawable* layer,
                         double suited_megapixels);

}  // namespace edgewise
