// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:joint-guided-filter smooths its input along the edges of a second image.

#include "host/messages.h"
#include "operations/guided_base.h"

#define EDGEWISE_DEFAULT_SMOOTHING 0.02

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_joint_guided_filter
#define GEGL_OP_C_FILE "operations/guided_properties.h"
#include <gegl-op.h>

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(GEGL_OPERATION_CLASS(klass),
                          {.name = "edgewise:joint-guided-filter",
                           .summary = _("Smooth the layer, and give it the edges of a guide image"),
                           .menu = edgewise::Menu::kClassic,
                           .menu_label = _("_Joint Guided Filter..."),
                           .create =
                               [](GeglOperation* operation) {
                                 return make_guided_filter(
                                     operation,
                                     edgewise::GuidedProperties::of(*GEGL_PROPERTIES(operation)));
                               },
                           .aux_label = _("Guide"),
                           .aux_help = _("The image whose edges to follow")});
}
