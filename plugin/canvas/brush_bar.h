// SPDX-License-Identifier: LGPL-3.0-or-later
// The row over the canvas: what the brush does, its size and colour, and undo.
#pragma once

#include <gtk/gtk.h>

#include <map>

#include "canvas/brush.h"
#include "canvas/signals.h"

namespace edgewise::canvas {

class BrushBar {
 public:
  explicit BrushBar(PaintState& paint_state);

  [[nodiscard]] GtkWidget* widget() const { return row_; }

  // Follows what the keys have changed.
  void update();

 private:
  GtkWidget* add(GtkWidget* widget, const char* help);
  GtkWidget* add_icon_button(const char* icon, const char* help);
  void add_action(Brush::Action action, const char* label, const char* help);
  void add_color();
  void add_size();

  PaintState& paint_state_;
  GtkWidget* row_;
  std::map<Brush::Action, GtkWidget*> actions_;
  GtkAdjustment* size_ = nullptr;
  GtkWidget* shows_ = nullptr;
  GtkWidget* undo_ = nullptr;
  GtkWidget* redo_ = nullptr;
  GtkWidget* clear_ = nullptr;
  Signals signals_;
};

}  // namespace edgewise::canvas
