// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/drawables/drawn_layers.h"

#include <gmodule.h>

namespace edgewise {
namespace {

using Function = gboolean (*)(GimpItem* item);

// Null in GIMP 3.0.
Function look_up(const char* name) {
  static GModule* const kProgram = g_module_open(nullptr, G_MODULE_BIND_LAZY);
  gpointer address = nullptr;
  return g_module_symbol(kProgram, name, &address) != 0 ? reinterpret_cast<Function>(address)
                                                        : nullptr;
}

Function is_rasterized() {
  static const Function kFunction = look_up("gimp_rasterizable_is_rasterized");
  return kFunction;
}

}  // namespace

bool is_drawn_by_gimp(GimpItem* item) {
  const GType kind = is_rasterized() != nullptr ? g_type_from_name("GimpRasterizable") : 0;
  return kind != 0 && G_TYPE_CHECK_INSTANCE_TYPE(item, kind) && is_rasterized()(item) == 0;
}

bool is_editable_text(GimpItem* item) {
  return gimp_item_is_text_layer(item) != 0 &&
         (is_rasterized() == nullptr || is_drawn_by_gimp(item));
}

void rasterize(GimpItem* item) {
  if (const Function function = look_up("gimp_rasterizable_rasterize");
      function != nullptr && is_drawn_by_gimp(item)) {
    function(item);
  }
}

}  // namespace edgewise
