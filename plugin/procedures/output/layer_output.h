// SPDX-License-Identifier: LGPL-3.0-or-later
// For tools whose result is a new layer.
#pragma once

#include <cstdint>

#include "procedures/call/procedure.h"
#include "procedures/operation/operation_run.h"

namespace edgewise {

void add_layer_result(GimpProcedure* procedure);

enum class Content : uint8_t {
  kPicture,
  kDepth,    // stored as the numbers are, so that an exported file has no curve on them
  kVectors,  // linear
};

// Throws if the image cannot hold colours.
void require_rgb(GimpImage* image);

// Puts the result above the call's drawable, in one undo step.
Results deliver_layer(const Call& call, const Renderer& result, const char* name, Content content);

// A transparent layer that is not yet in the image.
GimpLayer* new_layer(GimpImage* image, const char* name, const Rect& place);
void insert_above(GimpDrawable* neighbor, GimpLayer* layer);

}  // namespace edgewise
