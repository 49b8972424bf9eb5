// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/view_bar.h"

#include <libgimp/gimpui.h>

#include "canvas/input.h"

namespace edgewise::canvas {
namespace {

constexpr int kSpacing = 4;

GtkWidget* icon_button(const char* icon, const char* name) {
  GtkWidget* button = gtk_button_new_from_icon_name(icon, GTK_ICON_SIZE_BUTTON);
  atk_object_set_name(gtk_widget_get_accessible(button), name);
  return button;
}

// Setting the same text again would lay out the window again.
void set_text(GtkWidget* label, const char* text) {
  if (g_strcmp0(gtk_label_get_text(GTK_LABEL(label)), text) != 0) {
    gtk_label_set_text(GTK_LABEL(label), text);
  }
}

}  // namespace

ViewBar::ViewBar(View& view)
    : view_(view),
      row_(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, kSpacing)),
      zoom_(GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "name", "zoom", "width-chars", 5, nullptr))),
      split_(gtk_toggle_button_new_with_label(_("Split"))),
      activity_(GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "name", "activity", "xalign", 1.0F,
                                        "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_END,
                                        "max-width-chars", 1, nullptr))),
      progress_(
          GTK_WIDGET(g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, nullptr))) {
  Viewport& port = view.port;
  signals_.connect(add(icon_button(GIMP_ICON_ZOOM_OUT, _("Zoom out (-)")), _("Zoom out (-)")),
                   "clicked", [&port] { port.zoom_by(1 / kZoomStep, port.middle()); });
  add(zoom_, nullptr);
  signals_.connect(add(icon_button(GIMP_ICON_ZOOM_IN, _("Zoom in (+)")), _("Zoom in (+)")),
                   "clicked", [&port] { port.zoom_by(kZoomStep, port.middle()); });
  signals_.connect(add(gtk_button_new_with_label(_("Fit")), _("Show the whole layer (0)")),
                   "clicked", [&port] { port.fit(); });
  signals_.connect(add(gtk_button_new_with_label("1:1"), _("Show the pixels at full size (1)")),
                   "clicked", [&port] { port.zoom_to(1, port.middle()); });
  signals_.connect(
      add(split_, _("Show before and after side by side (S). Drag the line to move it.")),
      "toggled", [this] {
        view_.is_split = showed_split_ =
            gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(split_)) != 0;
      });
  GtkWidget* before =
      add(gtk_button_new_with_label(_("Before")), _("Hold to see the original (B)"));
  gtk_widget_set_name(before, "before");
  signals_.connect(before, "state-flags-changed", [this, before](guint earlier) {
    const guint held = gtk_widget_get_state_flags(before) & GTK_STATE_FLAG_ACTIVE;
    if (held != (earlier & GTK_STATE_FLAG_ACTIVE)) {
      view_.shows_original = held != 0;
    }
  });
  add(activity_, nullptr);
  add(progress_, nullptr);
  gtk_widget_show_all(row_);
}

GtkWidget* ViewBar::add(GtkWidget* widget, const char* help) {
  gtk_widget_set_focus_on_click(widget, FALSE);  // the keys stay with the canvas
  gtk_widget_set_tooltip_text(widget, help);
  gtk_container_add(GTK_CONTAINER(row_), widget);
  return widget;
}

void ViewBar::update(const char* activity, double progress) {
  set_text(zoom_, Allocated<char>(g_strdup_printf("%.0f%%", 100 * view_.port.scale())).get());
  if (view_.is_split != showed_split_) {
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(split_), view_.is_split ? TRUE : FALSE);
  }
  set_text(activity_, activity);
  gtk_widget_set_opacity(progress_, *activity != '\0' ? 1 : 0);
  if (*activity != '\0' && progress != gtk_progress_bar_get_fraction(GTK_PROGRESS_BAR(progress_))) {
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(progress_), progress);
  }
}

}  // namespace edgewise::canvas
