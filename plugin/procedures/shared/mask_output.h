// SPDX-License-Identifier: LGPL-3.0-or-later
// For tools whose result is a selection or a layer mask.
#pragma once

#include "procedures/shared/operation_run.h"
#include "procedures/shared/undo.h"

namespace edgewise {

// Adds "output", and the dialog's "view". With `may_follow_source`, the default is "source".
void add_mask_arguments(GimpProcedure* procedure, bool may_follow_source = false);

// The layer that a mask belongs to, or else the drawable itself.
GimpDrawable* photo_of(GimpDrawable* drawable);

// Throws if the drawable cannot have a mask.
Detached<GimpLayerMask> new_mask(GimpDrawable* layer);
void replace_mask(GimpDrawable* layer, Detached<GimpLayerMask> mask);

// Makes the result the selection, or the mask of `photo`, in one undo step.
void deliver_mask(const Renderer& result, GimpDrawable* photo, bool as_layer_mask);

}  // namespace edgewise
