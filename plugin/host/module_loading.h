// SPDX-License-Identifier: LGPL-3.0-or-later
// Where GEGL_PATH is set, as in GIMP's AppImage and on macOS, GEGL does not look in the user's own
// folder. So the module can also be found in the plug-in's folder.
#pragma once

#include "host/module_record.h"
#include "host/owned.h"

namespace edgewise {

inline void load_module_if_missing(const char* plug_in_folder) {
  const Allocated<char> folder(g_build_filename(plug_in_folder, "gegl", nullptr));
  if (!is_module_loaded() && g_file_test(folder.get(), G_FILE_TEST_IS_DIR) != 0) {
    gegl_load_module_directory(folder.get());
  }
}

}  // namespace edgewise
