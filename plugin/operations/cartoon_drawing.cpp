// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:cartoon-drawing is edgewise:cartoon for the menu: it starts from the layer's size.
// GIMP's dialog starts from the defaults, and those of edgewise:cartoon must stay for scripts.

#ifdef GEGL_PROPERTIES

#define EDGEWISE_CARTOON_SCALE 0.0
#include "operations/cartoon_properties.h"

#else

#include "host/messages.h"
#include "operations/cartoon_base.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_cartoon_drawing
#define GEGL_OP_C_FILE "operations/cartoon_drawing.cpp"
#include <gegl-op.h>

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:cartoon-drawing",
       .summary = _("Turn a photo into flat colors and shades with dark outlines"),
       .menu = edgewise::Menu::kStylize,
       .menu_label = _("_Cartoon Drawing..."),
       .create = [](GeglOperation* operation) -> std::unique_ptr<edgewise::Filter> {
         return std::make_unique<edgewise::Cartoon<GeglProperties> >(*GEGL_PROPERTIES(operation));
       }});
}

#endif
