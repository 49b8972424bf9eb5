// SPDX-License-Identifier: LGPL-3.0-or-later
// Shows an image's colours as GIMP's own canvas does.
#pragma once

#include <libgimp/gimpui.h>

#include <functional>
#include <memory>

#include "canvas/picture.h"

namespace edgewise {

// For the monitor that the widget is on.
canvas::Display display_of(GtkWidget* widget, GimpDrawable* drawable);

// A small copy with its corner at (0, 0), or none. GIMP gives it much sooner than the pixels.
Pixels thumbnail_of(GimpDrawable* drawable);

// Calls the handler when the widget moves to another monitor, for as long as this lives.
class MonitorWatch {
 public:
  MonitorWatch(GtkWidget* widget, std::function<void()> handler);

 private:
  std::shared_ptr<std::function<void()>> handler_;
};

}  // namespace edgewise
