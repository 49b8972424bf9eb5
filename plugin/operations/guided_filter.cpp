// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:guided-filter smooths weak detail and keeps strong edges.

#include "host/messages.h"
#include "operations/guided_base.h"

#define EDGEWISE_DEFAULT_SMOOTHING 0.08

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_guided_filter
#define GEGL_OP_C_FILE "operations/guided_properties.h"
#include <gegl-op.h>

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(GEGL_OPERATION_CLASS(klass),
                          {.name = "edgewise:guided-filter",
                           .summary = _("Smooth weak detail, such as noise, and keep strong edges"),
                           .menu = edgewise::Menu::kClassic,
                           .menu_label = _("_Guided Filter..."),
                           .create = [](GeglOperation* operation) {
                             return make_guided_filter(operation, edgewise::GuidedProperties::of(
                                                                      *GEGL_PROPERTIES(operation)));
                           }});
}
