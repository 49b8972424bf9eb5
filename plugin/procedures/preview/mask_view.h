// SPDX-License-Identifier: LGPL-3.0-or-later
// The user's choice of how the preview shows a selection.
#pragma once

#include "canvas/picture.h"
#include "procedures/dialog/dialog.h"

namespace edgewise {

void add_view_arguments(GimpProcedure* procedure);
GtkWidget* view_controls(Dialog& dialog);

// For a tool whose result is a picture: a switch that shows its region instead, and how.
void add_region_arguments(GimpProcedure* procedure);
GtkWidget* region_controls(Dialog& dialog);  // the switch starts off
bool shows_region(GimpProcedureConfig* config);

// The default, if the procedure has no such arguments.
canvas::MaskLook mask_look_of(GimpProcedureConfig* config);

}  // namespace edgewise
