// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/brush_bar.h"

#include <libgimp/gimpui.h>

namespace edgewise::canvas {
namespace {

using Action = Brush::Action;

// In GTK's pixels.
constexpr int kSpacing = 4;
constexpr int kSwatchWidth = 40;
constexpr int kSwatchHeight = 20;
constexpr int kSliderWidth = 150;

gboolean to_glib(bool value) { return value ? TRUE : FALSE; }

}  // namespace

BrushBar::BrushBar(PaintState& paint_state)
    : paint_state_(paint_state), row_(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, kSpacing)) {
  const bool cuts_out = paint_state.brush.marks == StrokeMeaning::kCutOut;
  if (cuts_out || paint_state.brush.marks == StrokeMeaning::kAddAndTakeAway) {
    add_action(Action::kPaint, _("Add"), _("Brush over what belongs to it (X swaps)"));
    add_action(Action::kTakeAway, _("Take Away"),
               _("Brush over what does not belong to it (X, or the right button)"));
  } else if (paint_state.brush.marks == StrokeMeaning::kColors) {
    add_action(Action::kPaint, _("Paint"), _("Brush its new color on a region"));
    add_color();
  }
  if (cuts_out || paint_state.brush.marks == StrokeMeaning::kHair) {
    add_action(cuts_out ? Action::kHair : Action::kPaint, _("Hair"),
               _("Brush over hair or fur that the edge has missed"));
  }
  if (cuts_out) {
    add_action(Action::kExactlyIn, _("Exact +"),
               _("Add just the pixels under the brush (X swaps)"));
    add_action(Action::kExactlyOut, _("Exact −"),
               _("Take away just the pixels under the brush (X swaps)"));
  }
  add_action(Action::kErase, _("Erase"), _("Rub out strokes (E)"));
  add_action(Action::kMove, _("Move"), _("Drag the picture (or hold Space)"));
  add_size();
  undo_ = add_icon_button(GIMP_ICON_EDIT_UNDO, _("Undo the last stroke (Ctrl+Z)"));
  redo_ = add_icon_button(GIMP_ICON_EDIT_REDO, _("Redo the stroke (Ctrl+Y)"));
  clear_ = add_icon_button(GIMP_ICON_EDIT_DELETE, _("Remove all strokes"));
  signals_.connect(undo_, "clicked", [&paint_state] { paint_state.painting.undo(); });
  signals_.connect(redo_, "clicked", [&paint_state] { paint_state.painting.redo(); });
  signals_.connect(clear_, "clicked", [&paint_state] { paint_state.painting.clear(); });
  shows_ =
      add(gtk_check_button_new_with_label(_("Strokes")), _("Show the strokes over the picture"));
  gtk_widget_set_name(shows_, "strokes");
  signals_.connect(shows_, "toggled", [this] {
    paint_state_.brush.shows_strokes = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(shows_)) != 0;
  });
  gtk_widget_show_all(row_);
  update();
}

GtkWidget* BrushBar::add(GtkWidget* widget, const char* help) {
  gtk_widget_set_focus_on_click(widget, FALSE);  // the keys stay with the canvas
  gtk_widget_set_tooltip_text(widget, help);
  gtk_container_add(GTK_CONTAINER(row_), widget);
  return widget;
}

GtkWidget* BrushBar::add_icon_button(const char* icon, const char* help) {
  GtkWidget* button = add(gtk_button_new_from_icon_name(icon, GTK_ICON_SIZE_BUTTON), help);
  atk_object_set_name(gtk_widget_get_accessible(button), help);
  return button;
}

void BrushBar::add_action(Action action, const char* label, const char* help) {
  GtkRadioButton* group = actions_.empty() ? nullptr : GTK_RADIO_BUTTON(actions_.begin()->second);
  GtkWidget* button = add(gtk_radio_button_new_with_label_from_widget(group, label), help);
  gtk_toggle_button_set_mode(GTK_TOGGLE_BUTTON(button), FALSE);
  gtk_widget_set_name(button, label);
  actions_[action] = button;
  signals_.connect(button, "toggled", [this, button, action] {
    if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)) != 0) {
      paint_state_.brush.action = action;
    }
  });
}

void BrushBar::add_color() {
  const Babl* format = babl_format("R'G'B' float");
  const Owned<GeglColor> start(gegl_color_new(nullptr));
  gegl_color_set_pixel(start.get(), format, paint_state_.brush.color.data());
  GtkWidget* button = add(gimp_color_button_new(_("The color of the brush"), kSwatchWidth,
                                                kSwatchHeight, start.get(), GIMP_COLOR_AREA_FLAT),
                          _("The color of the brush"));
  gimp_color_button_set_update(GIMP_COLOR_BUTTON(button), TRUE);
  signals_.connect(button, "color-changed", [this, button, format] {
    const Owned<GeglColor> color(gimp_color_button_get_color(GIMP_COLOR_BUTTON(button)));
    gegl_color_get_pixel(color.get(), format, paint_state_.brush.color.data());
    paint_state_.brush.action = Action::kPaint;
  });
}

void BrushBar::add_size() {
  size_ = gtk_adjustment_new(paint_state_.brush.diameter, 1, paint_state_.brush.largest_diameter, 1,
                             10, 0);
  GtkWidget* slider = add(gimp_spin_scale_new(size_, _("Brush"), 0),
                          _("The width of the brush in pixels ([ and ])"));
  gimp_spin_scale_set_gamma(GIMP_SPIN_SCALE(slider), 2);
  gtk_widget_set_size_request(slider, kSliderWidth, -1);
  gtk_widget_set_hexpand(slider, TRUE);
  signals_.connect(size_, "value-changed",
                   [this] { paint_state_.brush.diameter = gtk_adjustment_get_value(size_); });
}

void BrushBar::update() {
  const Brush brush = paint_state_.brush;
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(actions_.at(brush.action)), TRUE);
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(shows_), to_glib(brush.shows_strokes));
  gtk_adjustment_set_value(size_, brush.diameter);
  gtk_widget_set_sensitive(undo_, to_glib(paint_state_.painting.can_undo()));
  gtk_widget_set_sensitive(redo_, to_glib(paint_state_.painting.can_redo()));
  gtk_widget_set_sensitive(clear_, to_glib(static_cast<bool>(paint_state_.painting.pixels())));
}

}  // namespace edgewise::canvas
