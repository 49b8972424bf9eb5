// SPDX-License-Identifier: LGPL-3.0-or-later
// The entry points of the GEGL module.

#include <gegl-plugin.h>
#include <gmodule.h>

#include "host/messages.h"
#include "host/module_record.h"
#include "operation_list.h"  // made by meson.build
#include "operations/shared/device_trial.h"

namespace {

edgewise::ModuleRecord record{EDGEWISE_VERSION, nullptr, nullptr, nullptr,
                              edgewise::describe_devices};

// Only the first copy registers its operations. GEGL asks that one again whenever it needs a class.
bool take_charge(GTypeModule* module) {
  edgewise::ModuleRecord* first = edgewise::module_record();
  if (first == nullptr && !edgewise::is_module_loaded()) {
    record.owner = module;
    g_type_set_qdata(GEGL_TYPE_OPERATION, edgewise::module_record_key(), &record);
  } else if (first != nullptr && first != &record) {
    first->second_file = record.file;
  }
  return record.owner == module;
}

}  // namespace

extern "C" {

#define EDGEWISE_DECLARE(name) void gegl_op_edgewise_##name##_register_type(GTypeModule* module);
EDGEWISE_FOR_EACH_OPERATION(EDGEWISE_DECLARE)

G_MODULE_EXPORT gboolean gegl_module_register(GTypeModule* module) {
  if (!take_charge(module)) {
    return TRUE;
  }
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
  record.file = g_module_name(module);
  return nullptr;
}
}
