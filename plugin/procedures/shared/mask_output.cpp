// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/mask_output.h"

#include <utility>

#include "error.h"
#include "host/messages.h"
#include "procedures/preview/mask_view.h"
#include "procedures/shared/drawable_pixels.h"

namespace edgewise {

void add_mask_arguments(GimpProcedure* procedure, bool may_follow_source) {
  GimpChoice* outputs =
      gimp_choice_new_with_values("selection", 0, _("The selection"), nullptr, "mask", 1,
                                  _("The layer's mask"), nullptr, nullptr);
  if (may_follow_source) {
    gimp_choice_add(outputs, "source", 2, _("What was refined"), nullptr);
  }
  gimp_procedure_add_choice_argument(procedure, "output", _("Output to"),
                                     _("What the result replaces"), outputs,
                                     may_follow_source ? "source" : "selection", G_PARAM_READWRITE);
  add_view_arguments(procedure);
}

GimpDrawable* photo_of(GimpDrawable* drawable) {
  return gimp_item_is_layer_mask(GIMP_ITEM(drawable)) != 0
             ? GIMP_DRAWABLE(gimp_layer_from_mask(GIMP_LAYER_MASK(drawable)))
             : drawable;
}

Detached<GimpLayerMask> new_mask(GimpDrawable* layer) {
  if (gimp_item_is_layer(GIMP_ITEM(layer)) == 0) {
    throw Error(translatable("Only a layer can have a mask. Select a layer."));
  }
  Detached<GimpLayerMask> mask(gimp_layer_create_mask(GIMP_LAYER(layer), GIMP_ADD_MASK_BLACK));
  check_last_call();
  return mask;
}

void replace_mask(GimpDrawable* layer, Detached<GimpLayerMask> mask) {
  if (gimp_layer_get_mask(GIMP_LAYER(layer)) != nullptr) {
    gimp_layer_remove_mask(GIMP_LAYER(layer), GIMP_MASK_DISCARD);
    check_last_call();
  }
  gimp_layer_add_mask(GIMP_LAYER(layer), mask.get());
  check_last_call();
  std::ignore = mask.release();
  gimp_layer_set_edit_mask(GIMP_LAYER(layer), FALSE);
}

void deliver_mask(const Renderer& result, GimpDrawable* photo, bool as_layer_mask) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(photo));
  const auto fill_mask = [&](GeglBuffer* target, const Rect& place) {
    const Progress progress(_("Finding the edges"));
    fill(Owned<GeglBuffer>(target).get(), result, place.x, place.y, babl_format("Y float"),
                   babl_format("Y float"));
  };
  if (as_layer_mask) {
    Detached<GimpLayerMask> mask = new_mask(photo);
    fill_mask(gimp_drawable_get_buffer(GIMP_DRAWABLE(mask.get())), place_on_canvas(photo));
    const UndoGroup undo(image);
    replace_mask(photo, std::move(mask));
    return;
  }
  GimpDrawable* selection = selection_of(image);
  fill_mask(gimp_drawable_get_shadow_buffer(selection), {});
  const UndoGroup undo(image);
  commit_shadow(selection);
}

}  // namespace edgewise
