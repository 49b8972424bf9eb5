// SPDX-License-Identifier: LGPL-3.0-or-later
// What the pointer and the keys do on the canvas. docs/preview.md lists it.
#pragma once

#include "canvas/canvas.h"

namespace edgewise::canvas {

// Of one press of a key or a button.
inline constexpr double kZoomStep = 2;

class Input {
 public:
  // Undo and redo work wherever the focus is in `window`.
  Input(Canvas& canvas, GtkWidget* window);

 private:
  enum class Drag : uint8_t { kNone, kPan, kSplit, kPaint, kPaintByKeys };

  [[nodiscard]] Point in_window(double x, double y) const;
  [[nodiscard]] Drag drag_for(Point at, guint button) const;
  void press(const GdkEventButton& event);
  void move(Point to);
  void release();
  void scroll(const GdkEventScroll& event);
  bool press_key(const GdkEventKey& event);
  bool press_brush_key(guint key);
  void press_arrow(Point direction, guint modifiers);
  void release_key(const GdkEventKey& event);
  bool undo_or_redo(const GdkEventKey& event);
  void begin_stroke(Brush::Action action, Point at);
  void show_cursor(Point at);

  Canvas& canvas_;
  View& view_;
  PaintState* paint_state_;
  Drag drag_ = Drag::kNone;
  guint drag_button_ = 0;
  Point last_;
  bool holds_space_ = false;
  const char* cursor_ = nullptr;
  Signals signals_;
};

}  // namespace edgewise::canvas
