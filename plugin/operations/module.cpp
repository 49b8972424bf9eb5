// SPDX-License-Identifier: LGPL-3.0-or-later
// The entry points of the GEGL module.

#include <gegl-plugin.h>
#include <gmodule.h>

#include "host/messages.h"
#include "operation_list.h"  // made by meson.build

extern "C" {

#define EDGEWISE_DECLARE(name) void gegl_op_edgewise_##name##_register_type(GTypeModule* module);
EDGEWISE_FOR_EACH_OPERATION(EDGEWISE_DECLARE)

G_MODULE_EXPORT gboolean gegl_module_register(GTypeModule* module) {
  edgewise::bind_translations();
#define EDGEWISE_REGISTER(name) gegl_op_edgewise_##name##_register_type(module);
  EDGEWISE_FOR_EACH_OPERATION(EDGEWISE_REGISTER)
  return TRUE;
}

G_MODULE_EXPORT const GeglModuleInfo* gegl_module_query(GTypeModule* /*module*/) {
  static const GeglModuleInfo kInfo{GEGL_MODULE_ABI_VERSION};
  return &kInfo;
}

// GEGL unloads a module that has no instance, but our tables and pools must outlive that.
G_MODULE_EXPORT const char* g_module_check_init(GModule* module) {
  g_module_make_resident(module);
  return nullptr;
}
}
