// SPDX-License-Identifier: LGPL-3.0-or-later
// The "scribbles" argument: a layer of strokes over a photo.
#pragma once

#include "host/pixels.h"
#include "procedures/call/procedure.h"

namespace edgewise {

inline constexpr const char* kStrokesArgument = "scribbles";

// Also adds the dialog's "keep-strokes".
void add_strokes_argument(GimpProcedure* procedure, const char* help);

// Outside a script, this finds the strokes layer that this tool has kept. Whoever adds a stroke to
// it and repeats the filter has that layer selected, so the call that it returns is on the layer
// below.
Call with_strokes(const Call& call);

// The same for a filter, which works on a layer's mask itself where others turn to its layer.
Call with_strokes_on_any(const Call& call);

bool is_strokes_layer(GimpItem* item);

// Puts the strokes on a hidden layer above the photo, in place of the one that was kept before.
void keep_as_layer(const Call& call, const Pixels& strokes);

}  // namespace edgewise
