// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <gtk/gtk.h>

#include "canvas/signals.h"

namespace edgewise {

// Gives a window the size that the last one with a preview had, and remembers its own in turn.
class WindowSize {
 public:
  explicit WindowSize(GtkWindow* window);

 private:
  canvas::Signals signals_;
};

}  // namespace edgewise
