// SPDX-License-Identifier: LGPL-3.0-or-later
// An operation that fails logs a message. A procedure takes that failure over as its own error.
// The two are separate binaries, so the text travels as data on the node.
#pragma once

#include <gegl.h>

#include "base/error.h"

namespace edgewise {

inline constexpr const char* kFailureKey = "edgewise-failure";

// Also forgets an earlier failure.
inline void take_over_failures(GeglNode* node) {
  g_object_set_data_full(G_OBJECT(node), kFailureKey, g_strdup(""), g_free);
}

inline bool are_failures_taken_over(GeglNode* node) {
  return g_object_get_data(G_OBJECT(node), kFailureKey) != nullptr;
}

// Gives false if nobody takes it.
inline bool hand_over_failure(GeglNode* node, const char* text) {
  if (!are_failures_taken_over(node)) {
    return false;
  }
  g_object_set_data_full(G_OBJECT(node), kFailureKey, g_strdup(text), g_free);
  return true;
}

// Likewise, that the image stays as it is because the model has found nothing in it.
inline constexpr const char* kFoundNothingKey = "edgewise-found-nothing";

inline void throw_if_failed(GeglNode* node) {
  const auto* text = static_cast<const char*>(g_object_get_data(G_OBJECT(node), kFailureKey));
  if (text != nullptr && *text != '\0') {
    throw Error("%s", text);
  }
}

}  // namespace edgewise
