// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/output/layer_output.h"

#include "base/error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "procedures/call/undo.h"

namespace edgewise {

void add_layer_result(GimpProcedure* procedure) {
  gimp_procedure_add_layer_return_value(procedure, "layer", _("Layer"), _("The new layer"), TRUE,
                                        G_PARAM_READWRITE);
}

void require_rgb(GimpImage* image) {
  if (gimp_image_get_base_type(image) != GIMP_RGB) {
    throw Error(translatable("The result has colors. Convert the image to RGB first."));
  }
}

GimpLayer* new_layer(GimpImage* image, const char* name, const Rect& place) {
  if (gimp_image_get_base_type(image) == GIMP_INDEXED) {
    throw Error(translatable("Indexed images cannot be filtered. Convert to RGB first."));
  }
  GimpLayer* layer = gimp_layer_new(
      image, name, place.width, place.height,
      gimp_image_get_base_type(image) == GIMP_RGB ? GIMP_RGBA_IMAGE : GIMP_GRAYA_IMAGE, 100,
      gimp_image_get_default_new_layer_mode(image));
  check_last_call();
  gimp_layer_set_offsets(layer, place.x, place.y);
  return layer;
}

void insert_above(GimpDrawable* neighbor, GimpLayer* layer) {
  GimpItem* item = GIMP_ITEM(neighbor);
  GimpImage* image = gimp_item_get_image(item);
  const bool is_layer = gimp_item_is_layer(item) != 0;
  gimp_image_insert_layer(image, layer, is_layer ? GIMP_LAYER(gimp_item_get_parent(item)) : nullptr,
                          is_layer ? gimp_image_get_item_position(image, item) : 0);
  check_last_call();
}

Results deliver_layer(const Call& call, const Renderer& result, const char* name, Content content) {
  const Rect place = result.extent;
  Detached<GimpLayer> layer(new_layer(call.image, name, place));
  {
    const Progress progress(name);
    const Owned<GeglBuffer> target(gimp_drawable_get_buffer(GIMP_DRAWABLE(layer.get())));
    const Babl* stored = gegl_buffer_get_format(target.get());
    const Babl* linear = babl_format("RGBA float");
    if (content == Content::kPicture) {
      fill(target.get(), result, place.x, place.y, stored, stored);
    } else if (content == Content::kDepth) {
      fill(target.get(), result, place.x, place.y, is_grey(stored) ? data_format() : linear,
           format_as_stored(stored, is_grey(stored) ? 1 : 3));
    } else {
      fill(target.get(), result, place.x, place.y, linear,
           babl_format_with_space("RGBA float", babl_format_get_space(stored)));
    }
  }
  const UndoGroup undo(call.image);
  insert_above(call.drawable, layer.get());
  return {layer.release()};
}

}  // namespace edgewise
