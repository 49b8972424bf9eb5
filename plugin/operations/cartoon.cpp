// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:cartoon turns a photo into flat colours with dark outlines, at the paper's sizes.

#ifdef GEGL_PROPERTIES

#define EDGEWISE_CARTOON_SCALE 1.0
#include "operations/cartoon_properties.h"

#else

#include "host/messages.h"
#include "operations/cartoon_base.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_cartoon
#define GEGL_OP_C_FILE "operations/cartoon.cpp"
#include <gegl-op.h>

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:cartoon",
       .title = _("Cartoon at a Set Scale"),
       .summary = _("Turn a photo into flat colors and shades with dark outlines"),
       .create = [](GeglOperation* operation) -> std::unique_ptr<edgewise::Filter> {
         return std::make_unique<edgewise::Cartoon<GeglProperties> >(*GEGL_PROPERTIES(operation));
       }});
}

#endif
