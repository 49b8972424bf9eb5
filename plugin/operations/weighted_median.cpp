// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:weighted-median gives each pixel the middle tone of its own side of any edge.

#include "host/messages.h"
#include "operations/median_base.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_weighted_median
#define GEGL_OP_C_FILE "operations/median_properties.h"
#include <gegl-op.h>

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:weighted-median",
       .summary = _("Remove specks and small details, and keep edges and corners"),
       .menu = edgewise::Menu::kClassic,
       .menu_label = _("_Weighted Median..."),
       .create = [](GeglOperation* operation) {
         return edgewise::make_median_filter<edgewise::median::Statistic::kMedian>(
             *GEGL_PROPERTIES(operation));
       }});
}
