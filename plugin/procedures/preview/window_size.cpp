// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/preview/window_size.h"

#include <libgimp/gimp.h>

#include <algorithm>
#include <memory>

namespace edgewise {
namespace {

constexpr const char* kGroup = "Window";
// Of the screen, the first time. GIMP's own window stays in sight.
constexpr double kFirstShare = 0.75;

using KeyFile = std::unique_ptr<GKeyFile, decltype(&g_key_file_unref)>;

Allocated<char> path() {
  return Allocated<char>(g_build_filename(gimp_directory(), "edgewiserc", nullptr));
}

}  // namespace

WindowSize::WindowSize(GtkWindow* window) {
  GdkDisplay* display = gtk_widget_get_display(GTK_WIDGET(window));
  GdkMonitor* primary = gdk_display_get_primary_monitor(display);
  GdkRectangle screen{};
  gdk_monitor_get_workarea(primary != nullptr ? primary : gdk_display_get_monitor(display, 0),
                           &screen);

  // A file that is missing or spoilt gives 0.
  const KeyFile stored(g_key_file_new(), g_key_file_unref);
  g_key_file_load_from_file(stored.get(), path().get(), G_KEY_FILE_NONE, nullptr);
  const auto length = [&](const char* key, int most) {
    const int value = g_key_file_get_integer(stored.get(), kGroup, key, nullptr);
    return value > 0 ? std::min(value, most) : static_cast<int>(kFirstShare * most);
  };
  gtk_window_set_default_size(window, length("width", screen.width),
                              length("height", screen.height));

  signals_.connect(window, "response", [window](int /*response*/) {
    int width = 0;
    int height = 0;
    gtk_window_get_size(window, &width, &height);
    const KeyFile file(g_key_file_new(), g_key_file_unref);
    g_key_file_set_integer(file.get(), kGroup, "width", width);
    g_key_file_set_integer(file.get(), kGroup, "height", height);
    g_key_file_save_to_file(file.get(), path().get(), nullptr);
  });
}

}  // namespace edgewise
