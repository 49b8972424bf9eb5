// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/preferences.h"

#include <glib/gstdio.h>

#include "base/error.h"
#include "host/owned.h"

namespace edgewise {
namespace {

// That it exists is the setting.
Allocated<char> switch_file() {
  return Allocated<char>(
      g_build_filename(g_get_user_config_dir(), "edgewise", "use-graphics-card", nullptr));
}

}  // namespace

bool uses_graphics_card() { return g_file_test(switch_file().get(), G_FILE_TEST_EXISTS) != 0; }

void set_uses_graphics_card(bool wanted) {
  const Allocated<char> file = switch_file();
  if (wanted) {
    g_mkdir_with_parents(Allocated<char>(g_path_get_dirname(file.get())).get(), 0700);
    g_file_set_contents(file.get(), "", 0, nullptr);
  } else {
    g_remove(file.get());
  }
  if (uses_graphics_card() != wanted) {
    throw Error(translatable("The setting could not be saved as %s."),
                Allocated<char>(g_filename_display_name(file.get())).get());
  }
}

}  // namespace edgewise
