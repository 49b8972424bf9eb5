// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/input.h"

#include <cmath>
#include <numbers>

namespace edgewise::canvas {
namespace {

using Action = Brush::Action;

// In GTK's pixels.
constexpr double kSplitGrip = 10;
constexpr double kBrushStep = 10;
constexpr double kPanStep = 80;

constexpr double kSplitStep = 0.05;  // of the window's width
constexpr double kBrushGrowth = 1.25;
constexpr double kWheelStep = std::numbers::sqrt2;

// A key counts by the Latin letter that it has in any of the user's layouts.
guint key_of(const GdkEventKey& event) {
  constexpr guint kLastLatin = 0xff;
  const guint key = gdk_keyval_to_lower(event.keyval);
  if (gdk_keyval_to_unicode(key) <= kLastLatin) {
    return key;
  }
  guint* keys = nullptr;
  int count = 0;
  gdk_keymap_get_entries_for_keycode(
      gdk_keymap_get_for_display(gdk_window_get_display(event.window)), event.hardware_keycode,
      nullptr, &keys, &count);
  const Allocated<guint> owned(keys);
  const guint* latin =
      std::find_if(keys, keys + count, [](guint k) { return k >= GDK_KEY_a && k <= GDK_KEY_z; });
  return latin != keys + count ? *latin : key;
}

bool holds_command(GtkWidget* widget, guint modifiers) {
  return (modifiers &
          gtk_widget_get_modifier_mask(widget, GDK_MODIFIER_INTENT_PRIMARY_ACCELERATOR)) != 0;
}

std::optional<Point> direction_of(guint key) {
  switch (key) {
    case GDK_KEY_Left:
      return Point{-1, 0};
    case GDK_KEY_Right:
      return Point{1, 0};
    case GDK_KEY_Up:
      return Point{0, -1};
    case GDK_KEY_Down:
      return Point{0, 1};
    default:
      return std::nullopt;
  }
}

}  // namespace

Input::Input(Canvas& canvas, GtkWidget* window)
    : canvas_(canvas), view_(canvas.view()), paint_state_(canvas.paint_state()) {
  GtkWidget* widget = canvas.widget();
  gtk_widget_add_events(widget, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                    GDK_POINTER_MOTION_MASK | GDK_SCROLL_MASK |
                                    GDK_SMOOTH_SCROLL_MASK | GDK_LEAVE_NOTIFY_MASK);
  signals_.connect(widget, "button-press-event", [this](GdkEventButton* event) {
    press(*event);
    return true;
  });
  signals_.connect(widget, "motion-notify-event", [this](GdkEventMotion* event) {
    if (drag_ != Drag::kPaintByKeys) {
      move(in_window(event->x, event->y));
    }
  });
  signals_.connect(widget, "button-release-event", [this](GdkEventButton* event) {
    if (event->button == drag_button_) {
      release();
    }
  });
  signals_.connect(widget, "leave-notify-event", [this](GdkEvent*) { view_.brush_at.reset(); });
  signals_.connect(widget, "grab-broken-event", [this](GdkEvent*) { release(); });
  signals_.connect(widget, "scroll-event", [this](GdkEventScroll* event) {
    scroll(*event);
    return true;
  });
  signals_.connect(widget, "key-press-event",
                   [this](GdkEventKey* event) { return press_key(*event); });
  signals_.connect(widget, "key-release-event",
                   [this](GdkEventKey* event) { release_key(*event); });
  // The release of a held key would go elsewhere.
  signals_.connect(widget, "focus-out-event", [this](GdkEvent*) {
    release();
    holds_space_ = view_.shows_original = false;
  });
  signals_.connect(window, "key-press-event",
                   [this](GdkEventKey* event) { return undo_or_redo(*event); });
}

Point Input::in_window(double x, double y) const {
  return {x * canvas_.density(), y * canvas_.density()};
}

Input::Drag Input::drag_for(Point at, guint button) const {
  if (button == GDK_BUTTON_MIDDLE || holds_space_) {
    return Drag::kPan;
  }
  if (view_.is_split && std::abs(at.x - canvas_.split_x()) < kSplitGrip * canvas_.density()) {
    return Drag::kSplit;
  }
  return paint_state_ == nullptr || paint_state_->brush.action == Action::kMove ? Drag::kPan
                                                                                : Drag::kPaint;
}

void Input::press(const GdkEventButton& event) {
  if (event.type != GDK_BUTTON_PRESS || event.button > GDK_BUTTON_SECONDARY ||
      drag_ != Drag::kNone) {
    return;
  }
  gtk_widget_grab_focus(canvas_.widget());
  last_ = in_window(event.x, event.y);
  drag_ = drag_for(last_, event.button);
  drag_button_ = event.button;
  if (drag_ == Drag::kPaint) {
    const Brush& brush = paint_state_->brush;
    begin_stroke(event.button == GDK_BUTTON_SECONDARY ? brush.opposite() : brush.action, last_);
  }
}

void Input::begin_stroke(Action action, Point at) {
  paint_state_->brush.shows_strokes = true;
  paint_state_->painting.begin(paint_state_->brush.paint_for(action), paint_state_->brush.diameter);
  paint_state_->painting.extend(view_.port.to_image(at));
}

void Input::move(Point to) {
  if (drag_ == Drag::kPan) {
    view_.port.pan(to.x - last_.x, to.y - last_.y);
  } else if (drag_ == Drag::kSplit) {
    view_.split = std::clamp(to.x / view_.port.window().width, 0.0, 1.0);
  } else if (drag_ != Drag::kNone) {
    paint_state_->painting.extend(view_.port.to_image(to));
  }
  last_ = to;
  view_.brush_at = to;
  show_cursor(to);
}

void Input::release() {
  if (drag_ == Drag::kPaint || drag_ == Drag::kPaintByKeys) {
    paint_state_->painting.end();
  }
  drag_ = Drag::kNone;
  drag_button_ = 0;
}

void Input::scroll(const GdkEventScroll& event) {
  double notches = event.direction == GDK_SCROLL_SMOOTH ? -event.delta_y : 0;
  if (event.direction == GDK_SCROLL_UP || event.direction == GDK_SCROLL_DOWN) {
    notches = event.direction == GDK_SCROLL_UP ? 1 : -1;
  }
  gtk_widget_grab_focus(canvas_.widget());
  view_.port.zoom_by(std::pow(kWheelStep, notches), in_window(event.x, event.y));
}

bool Input::press_key(const GdkEventKey& event) {
  const guint key = key_of(event);
  if ((event.state & GDK_MOD1_MASK) != 0) {
    return false;
  }
  if (const std::optional<Point> direction = direction_of(key)) {
    press_arrow(*direction, event.state);
    return true;
  }
  const Point fixed = view_.brush_at.value_or(view_.port.middle());
  switch (key) {
    case GDK_KEY_plus:
    case GDK_KEY_equal:
    case GDK_KEY_KP_Add:
      view_.port.zoom_by(kZoomStep, fixed);
      return true;
    case GDK_KEY_minus:
    case GDK_KEY_KP_Subtract:
      view_.port.zoom_by(1 / kZoomStep, fixed);
      return true;
    case GDK_KEY_1:
    case GDK_KEY_KP_1:
      view_.port.zoom_to(1, fixed);
      return true;
    case GDK_KEY_0:
    case GDK_KEY_KP_0:
      view_.port.fit();
      return true;
    case GDK_KEY_s:
      view_.is_split = !view_.is_split;
      return true;
    case GDK_KEY_comma:
    case GDK_KEY_period:
      view_.is_split = true;
      view_.split =
          std::clamp(view_.split + (key == GDK_KEY_comma ? -kSplitStep : kSplitStep), 0.0, 1.0);
      return true;
    case GDK_KEY_b:
      view_.shows_original = true;
      return true;
    case GDK_KEY_space:
      holds_space_ = true;
      show_cursor(last_);
      return true;
    default:
      return paint_state_ != nullptr && press_brush_key(key);
  }
}

bool Input::press_brush_key(guint key) {
  Brush& brush = paint_state_->brush;
  switch (key) {
    case GDK_KEY_x:
      brush.action = brush.action == Action::kMove ? Action::kPaint : brush.opposite();
      return true;
    case GDK_KEY_e:
      brush.action = brush.action == Action::kErase ? Action::kPaint : Action::kErase;
      return true;
    case GDK_KEY_bracketleft:
      brush.diameter = std::max(1.0, std::floor(brush.diameter / kBrushGrowth));
      return true;
    case GDK_KEY_bracketright:
      brush.diameter = std::min(brush.largest_diameter, std::ceil(brush.diameter * kBrushGrowth));
      return true;
    default:
      return false;
  }
}

void Input::press_arrow(Point direction, guint modifiers) {
  if (drag_ != Drag::kNone && drag_ != Drag::kPaintByKeys) {
    return;
  }
  if (paint_state_ == nullptr || paint_state_->brush.action == Action::kMove ||
      holds_command(canvas_.widget(), modifiers)) {
    const double step = kPanStep * canvas_.density();
    view_.port.pan(-step * direction.x, -step * direction.y);
    return;
  }
  const Point from = view_.brush_at.value_or(view_.port.middle());
  if ((modifiers & GDK_SHIFT_MASK) == 0) {
    release();
  } else if (drag_ == Drag::kNone) {
    begin_stroke(paint_state_->brush.action, from);
    drag_ = Drag::kPaintByKeys;
  }
  const double step = kBrushStep * canvas_.density();
  const Rect window = view_.port.window();
  move({std::clamp<double>(from.x + step * direction.x, 0, window.width),
        std::clamp<double>(from.y + step * direction.y, 0, window.height)});
}

void Input::release_key(const GdkEventKey& event) {
  const guint key = key_of(event);
  if (key == GDK_KEY_b) {
    view_.shows_original = false;
  } else if (key == GDK_KEY_space) {
    holds_space_ = false;
    show_cursor(last_);
  } else if (drag_ == Drag::kPaintByKeys &&
             !direction_of(key)) {  // layouts differ in what they call Shift then
    release();
  }
}

bool Input::undo_or_redo(const GdkEventKey& event) {
  const guint key = key_of(event);
  if (paint_state_ == nullptr || gtk_widget_is_sensitive(canvas_.widget()) == 0 ||
      !holds_command(canvas_.widget(), event.state) || (key != GDK_KEY_z && key != GDK_KEY_y)) {
    return false;
  }
  if (key == GDK_KEY_y || (event.state & GDK_SHIFT_MASK) != 0) {
    paint_state_->painting.redo();
  } else {
    paint_state_->painting.undo();
  }
  return true;
}

void Input::show_cursor(Point at) {
  const Drag drag = drag_ != Drag::kNone ? drag_ : drag_for(at, GDK_BUTTON_PRIMARY);
  const char* name = drag == Drag::kPan ? "grab" : "crosshair";
  name = drag == Drag::kSplit ? "col-resize" : name;
  if (g_strcmp0(name, cursor_) != 0) {
    cursor_ = name;
    const Owned<GdkCursor> cursor(
        gdk_cursor_new_from_name(gtk_widget_get_display(canvas_.widget()), name));
    gdk_window_set_cursor(gtk_widget_get_window(canvas_.widget()), cursor.get());
  }
}

}  // namespace edgewise::canvas
