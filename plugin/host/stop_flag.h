// SPDX-License-Identifier: LGPL-3.0-or-later
// How a dialog stops work that is no longer wanted. An operation runs in another binary, so its
// flag travels as data on the node.
#pragma once

#include <gegl.h>

#include <atomic>
#include <exception>

namespace edgewise {

using StopFlag = std::atomic<bool>;

struct Stopped : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "stopped"; }
};

inline bool is_raised(const StopFlag* flag) { return flag != nullptr && *flag; }

inline void throw_if_raised(const StopFlag* flag) {
  if (is_raised(flag)) {
    throw Stopped();
  }
}

inline constexpr const char* kStopFlagKey = "edgewise-stop-flag";

inline void set_stop_flag(GeglNode* node, const StopFlag* flag) {
  g_object_set_data(G_OBJECT(node), kStopFlagKey, const_cast<StopFlag*>(flag));
}

// May be null.
inline const StopFlag* stop_flag_of(GeglNode* node) {
  return static_cast<const StopFlag*>(g_object_get_data(G_OBJECT(node), kStopFlagKey));
}

}  // namespace edgewise
