// SPDX-License-Identifier: LGPL-3.0-or-later
// What the GEGL module leaves in a process, for the plug-in and for a second copy of itself to
// find. Copies of different versions share this, so it can only grow.
#pragma once

#include <gegl-plugin.h>

namespace edgewise {

struct ModuleRecord {
  const char* version;
  const char* file;
  const char* second_file;  // of another copy, which was not used; or null
  GTypeModule* owner;
  // Lines about the processor and OpenCL, for g_free(). `with_trial` measures the device too.
  char* (*describe_devices)(gboolean with_trial);
};

inline GQuark module_record_key() { return g_quark_from_string("edgewise-module-record"); }

// Null if the module is not loaded, or is of version 0.1.
inline ModuleRecord* module_record() {
  return static_cast<ModuleRecord*>(g_type_get_qdata(GEGL_TYPE_OPERATION, module_record_key()));
}

// Of any version.
inline bool is_module_loaded() { return g_type_from_name("gegl_op_edgewise_guided_filter") != 0; }

}  // namespace edgewise
