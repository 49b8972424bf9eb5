// SPDX-License-Identifier: LGPL-3.0-or-later
// The row under the canvas: zoom, before and after, and the sign of progress.
#pragma once

#include "canvas/canvas.h"

namespace edgewise::canvas {

class ViewBar {
 public:
  explicit ViewBar(View& view);

  [[nodiscard]] GtkWidget* widget() const { return row_; }

  // Follows the view. An empty `activity` hides the progress.
  void update(const char* activity, double progress);

 private:
  GtkWidget* add(GtkWidget* widget, const char* help);

  View& view_;
  GtkWidget* row_;
  GtkWidget* zoom_;
  GtkWidget* split_;
  GtkWidget* activity_;
  GtkWidget* progress_;
  bool showed_split_ = false;
  Signals signals_;
};

}  // namespace edgewise::canvas
