// SPDX-License-Identifier: LGPL-3.0-or-later
// A module of GIMP's own, which only loads the GEGL module into GIMP's process. GIMP runs such
// modules before it builds its menus, but not in batch mode.

#include <gmodule.h>
#include <libgimpmodule/gimpmodule.h>

#include "host/module_loading.h"

namespace {

// GIMP keeps its modules and its plug-ins side by side.
char* plug_in_folder = nullptr;

}  // namespace

extern "C" {

G_MODULE_EXPORT const char* g_module_check_init(GModule* module) {
  const edgewise::Allocated<char> modules(g_path_get_dirname(g_module_name(module)));
  plug_in_folder =
      g_build_filename(edgewise::Allocated<char>(g_path_get_dirname(modules.get())).get(),
                       "plug-ins", "edgewise", nullptr);
  g_module_make_resident(module);
  return nullptr;
}

const GimpModuleInfo* gimp_module_query(GTypeModule* /*module*/) {
  const auto text = [](const char* words) { return const_cast<char*>(words); };
  static const GimpModuleInfo kInfo{
      GIMP_MODULE_ABI_VERSION,   text("Loads the filters of Edgewise"),
      text("Edgewise"),          text(EDGEWISE_VERSION),
      text("LGPL-3.0-or-later"), text("2026")};
  return &kInfo;
}

gboolean gimp_module_register(GTypeModule* /*module*/) {
  edgewise::load_module_if_missing(plug_in_folder);
  return TRUE;
}
}
