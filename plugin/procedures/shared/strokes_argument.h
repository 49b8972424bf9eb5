// SPDX-License-Identifier: LGPL-3.0-or-later
// The "scribbles" argument: a layer of strokes over a photo.
#pragma once

#include "procedures/shared/dialog.h"

namespace edgewise {

void add_strokes_argument(GimpProcedure* procedure, const char* help);

// Outside a script, this finds the image's strokes layer. Whoever adds a stroke and repeats the
// filter has that layer selected, so the call that it returns is on the layer below.
Call with_strokes(const Call& call);

// Throws if there are none.
GimpDrawable* strokes_of(const Call& call);

bool is_strokes_layer(GimpItem* item);

// The chooser, and a button that makes a layer.
GtkWidget* strokes_controls(Dialog& dialog, const Call& call);

}  // namespace edgewise
