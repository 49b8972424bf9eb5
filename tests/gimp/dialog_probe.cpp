// SPDX-License-Identifier: LGPL-3.0-or-later
// A GTK module that tells tests and benchmarks what the plug-in's dialog shows, and how long its
// thread was ever blocked. It adds a line of JSON to $EDGEWISE_PROBE at each change, and only
// reads.

#include <gtk/gtk.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>

namespace {

constexpr guint kBeatMilliseconds = 5;

struct Probe {
  gint64 last_beat = 0;
  gint64 longest_gap = 0;
  std::string last_state;
};

std::string quoted(const char* text) {
  std::string json = "\"";
  for (const char c : std::string(text)) {
    json += c == '"' || c == '\\' ? std::string{'\\', c}
                                  : std::string{std::max<unsigned char>(c, ' ') == ' ' ? ' ' : c};
  }
  return json + '"';
}

const char* text_of(GtkWidget* widget) {
  if (GTK_IS_ENTRY(widget)) {
    return gtk_entry_get_text(GTK_ENTRY(widget));
  }
  return GTK_IS_LABEL(widget) ? gtk_label_get_text(GTK_LABEL(widget)) : "";
}

// Each widget that has a name of its own: its box on the screen, and its text.
void describe(GtkWidget* widget, gpointer stream) {
  if (gtk_widget_get_mapped(widget) == 0) {
    return;
  }
  if (g_strcmp0(gtk_widget_get_name(widget), G_OBJECT_TYPE_NAME(widget)) != 0) {
    GtkWidget* window = gtk_widget_get_toplevel(widget);
    int x = 0;
    int y = 0;
    gtk_widget_translate_coordinates(widget, window, 0, 0, &x, &y);
    const int density = gtk_widget_get_scale_factor(widget);
    *static_cast<std::ostream*>(stream)
        << ", " << quoted(gtk_widget_get_name(widget)) << ": [" << density * x << ", "
        << density * y << ", " << density * gtk_widget_get_allocated_width(widget) << ", "
        << density * gtk_widget_get_allocated_height(widget) << ", " << quoted(text_of(widget))
        << "]";
  }
  if (GTK_IS_CONTAINER(widget)) {
    gtk_container_foreach(GTK_CONTAINER(widget), describe, stream);
  }
}

GtkDialog* open_dialog() {
  GList* windows = gtk_window_list_toplevels();
  GtkDialog* found = nullptr;
  for (GList* item = windows; item != nullptr; item = item->next) {
    if (const bool is_offer =
            g_strcmp0(gtk_widget_get_name(GTK_WIDGET(item->data)), "get-network") == 0;
        (is_offer || (found == nullptr &&
                      g_strcmp0(G_OBJECT_TYPE_NAME(item->data), "GimpProcedureDialog") == 0)) &&
        gtk_widget_get_mapped(GTK_WIDGET(item->data)) != 0) {
      found = GTK_DIALOG(item->data);
    }
  }
  g_list_free(windows);
  return found;
}

gboolean beat(gpointer data) {
  Probe& probe = *static_cast<Probe*>(data);
  GtkDialog* dialog = open_dialog();
  if (dialog == nullptr) {
    return G_SOURCE_CONTINUE;
  }
  const gint64 now = g_get_monotonic_time();
  probe.longest_gap = std::max(probe.longest_gap, probe.last_beat != 0 ? now - probe.last_beat : 0);
  probe.last_beat = now;
  std::ostringstream state;
  state << "\"pid\": " << getpid()
        << ", \"title\": " << quoted(gtk_window_get_title(GTK_WINDOW(dialog)))
        << ", \"blocked_us\": " << probe.longest_gap << ", \"ok\": "
        << gtk_widget_is_sensitive(gtk_dialog_get_widget_for_response(dialog, GTK_RESPONSE_OK));
  describe(gtk_dialog_get_content_area(dialog), static_cast<std::ostream*>(&state));
  if (state.str() != probe.last_state) {
    probe.last_state = state.str();
    std::ofstream(g_getenv("EDGEWISE_PROBE"), std::ios::app)
        << "{\"time_us\": " << now << ", " << probe.last_state << "}\n";
  }
  return G_SOURCE_CONTINUE;
}

}  // namespace

extern "C" void gtk_module_init(int* /*count*/, char*** /*arguments*/) {
  if (g_strcmp0(g_get_prgname(), "edgewise") == 0) {
    static Probe probe;
    g_timeout_add_full(G_PRIORITY_HIGH, kBeatMilliseconds, beat, &probe, nullptr);
  }
}
