// SPDX-License-Identifier: LGPL-3.0-or-later
// For tools whose result is a selection, a layer mask or a cut-out.
#pragma once

#include "procedures/call/undo.h"
#include "procedures/preview/tool.h"

namespace edgewise {

// Adds "output", and the dialog's "view". With `may_follow_source`, the default is "source".
void add_mask_arguments(GimpProcedure* procedure, bool may_follow_source = false);

// The layer that a mask belongs to, or else the drawable itself.
GimpDrawable* photo_of(GimpDrawable* drawable);

// Throws if the drawable cannot have a mask.
Detached<GimpLayerMask> new_mask(GimpDrawable* layer);
void replace_mask(GimpDrawable* layer, Detached<GimpLayerMask> mask);
// Gives the layer a mask like this one, of its own size.
void copy_mask(GimpLayerMask* mask, GimpDrawable* layer);

// Makes the tool's result the "selection", the "mask" of the call's drawable, or that of a new
// "layer" with clean colours, in one undo step.
Results deliver_mask(const Call& call, Tool& tool, const std::string& output,
                     bool removes_spill = false);

}  // namespace edgewise
