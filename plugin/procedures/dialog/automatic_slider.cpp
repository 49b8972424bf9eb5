// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/dialog/automatic_slider.h"

#include "host/messages.h"

namespace edgewise {
namespace {

constexpr const char* kText = "edgewise-text-of-zero";

const char* text_of_zero(gpointer slider) {
  return static_cast<const char*>(g_object_get_data(G_OBJECT(slider), kText));
}

gboolean write_zero(GtkSpinButton* slider, gpointer /*data*/) {
  if (gtk_spin_button_get_value(slider) != 0) {
    return FALSE;
  }
  if (g_strcmp0(gtk_entry_get_text(GTK_ENTRY(slider)), text_of_zero(slider)) != 0) {
    gtk_entry_set_text(GTK_ENTRY(slider), text_of_zero(slider));
  }
  return TRUE;
}

gint read_zero(GtkSpinButton* slider, gdouble* value, gpointer /*data*/) {
  if (g_strcmp0(gtk_entry_get_text(GTK_ENTRY(slider)), text_of_zero(slider)) != 0) {
    return FALSE;
  }
  *value = 0;
  return TRUE;
}

}  // namespace

void show_zero_as_automatic(GtkWidget* slider) {
  gtk_spin_button_set_numeric(GTK_SPIN_BUTTON(slider), FALSE);
  g_signal_connect(slider, "output", G_CALLBACK(write_zero), nullptr);
  g_signal_connect(slider, "input", G_CALLBACK(read_zero), nullptr);
  show_chosen_value(slider, 0);
}

void show_chosen_value(GtkWidget* slider, int value) {
  g_object_set_data_full(
      G_OBJECT(slider), kText,
      value > 0 ? g_strdup_printf("%s (%d)", _("automatic"), value) : g_strdup(_("automatic")),
      g_free);
  write_zero(GTK_SPIN_BUTTON(slider), nullptr);
}

}  // namespace edgewise
