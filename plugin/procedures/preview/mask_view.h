// SPDX-License-Identifier: LGPL-3.0-or-later
// The user's choice of how the preview shows a selection.
#pragma once

#include "canvas/picture.h"
#include "procedures/shared/dialog.h"

namespace edgewise {

void add_view_arguments(GimpProcedure* procedure);
GtkWidget* view_controls(Dialog& dialog);

// The default, if the procedure has no such arguments.
canvas::MaskLook mask_look_of(GimpProcedureConfig* config);

}  // namespace edgewise
