// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:weighted-mode gives each pixel the commonest colour of its own side of any edge.

#include "host/messages.h"
#include "operations/median_base.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_weighted_mode
#define GEGL_OP_C_FILE "operations/median_properties.h"
#include <gegl-op.h>

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:weighted-mode",
       .summary =
           _("Give each pixel the commonest color around it, for flat areas with hard edges"),
       .menu = edgewise::Menu::kClassic,
       .menu_label = _("Weighted M_ode..."),
       .create = [](GeglOperation* operation) {
         return edgewise::make_median_filter<edgewise::median::Statistic::kMode>(
             *GEGL_PROPERTIES(operation));
       }});
}
