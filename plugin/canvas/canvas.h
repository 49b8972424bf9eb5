// SPDX-License-Identifier: LGPL-3.0-or-later
// The widget that shows a photo and its result. It only copies finished pictures to the screen, and
// a thread of its own draws the next one.
#pragma once

#include <gtk/gtk.h>

#include <optional>

#include "canvas/brush.h"
#include "canvas/picture.h"
#include "canvas/signals.h"
#include "canvas/strokes_overlay.h"
#include "canvas/viewport.h"
#include "canvas/worker.h"

namespace edgewise::canvas {

// What the user has chosen to see. Input and buttons change it freely, and poll() follows.
struct View {
  Viewport port;
  bool is_split = false;
  double split = 0.5;  // of the window's width; the original is on the left
  bool shows_original = false;
  std::optional<Point> brush_at = std::nullopt;  // in the window

  bool operator==(const View&) const = default;
};

class Canvas {
 public:
  // `paint_state` is null if the tool takes no strokes.
  Canvas(const Rect& content, PaintState* paint_state);

  [[nodiscard]] GtkWidget* widget() const { return widget_.get(); }
  [[nodiscard]] PaintState* paint_state() const { return paint_state_; }
  View& view() { return view_; }
  // The screen's pixels in one of GTK's.
  [[nodiscard]] int density() const { return gtk_widget_get_scale_factor(widget()); }
  // In the window.
  [[nodiscard]] double split_x() const;

  // Stands in until the photo is read.
  void show_thumbnail(const Pixels& thumbnail);
  void set_display(const Display& display);
  void set_photo(const Pixels& photo);
  void set_result(const Result& result);
  void set_look(const MaskLook& look);

  // Follows what has changed since the last call.
  void poll();
  // Of the result that is on the screen.
  [[nodiscard]] int shown_serial() const { return shown_serial_; }
  [[nodiscard]] const std::string& shown_key() const { return shown_key_; }

 private:
  void request_picture();
  void redraw_around_brush(const std::optional<Point>& at);
  void draw(cairo_t* context);
  void draw_pictures(cairo_t* context, Surface Picture::* side) const;
  void draw_split(cairo_t* context) const;
  void draw_brush(cairo_t* context) const;

  Owned<GtkWidget> widget_;
  PaintState* paint_state_;
  View view_;
  View drawn_view_;
  Brush drawn_brush_;
  Scene scene_;
  Result retired_;  // the next job frees it, which takes too long for this thread
  bool needs_picture_ = false;
  Picture overview_;  // the last one of all the photo, for what a drag uncovers
  Picture picture_;
  int shown_serial_ = 0;
  std::string shown_key_;
  StrokesOverlay strokes_;
  Signals signals_;
  Worker worker_;
};

}  // namespace edgewise::canvas
