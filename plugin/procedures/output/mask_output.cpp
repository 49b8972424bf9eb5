// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/output/mask_output.h"

#include <utility>

#include "base/error.h"
#include "host/messages.h"
#include "procedures/drawables/drawable_pixels.h"
#include "procedures/output/layer_output.h"
#include "procedures/preview/mask_view.h"

namespace edgewise {
namespace {

void fill_mask(GeglBuffer* owned_target, const Renderer& result, const Rect& place) {
  const Progress progress(_("Finding the edges"));
  const Babl* format = babl_format("Y float");
  fill(Owned<GeglBuffer>(owned_target).get(), result, place.x, place.y, format, format);
}

void deliver_cutout(const Call& call, Tool& tool, bool removes_spill) {
  const Rect place = place_on_canvas(call.drawable);
  const Renderer result = tool.result();
  Detached<GimpLayer> layer(new_layer(call.image, _("Cut-out"), place));
  Detached<GimpLayerMask> mask = new_mask(GIMP_DRAWABLE(layer.get()));
  fill_mask(gimp_drawable_get_buffer(GIMP_DRAWABLE(mask.get())), result, place);
  {
    const Progress progress(_("Cleaning the colors"));
    const Owned<GeglBuffer> matte(gimp_drawable_get_buffer(GIMP_DRAWABLE(mask.get())));
    const Pixels placed = on_canvas(matte.get(), place, place);
    const OperationRun cleaning("edgewise:decontaminate");
    gegl_node_set(cleaning.node(), "remove-spill", removes_spill ? TRUE : FALSE, nullptr);
    cleaning.connect(tool.layers().pixels(call.drawable).buffer(), placed.buffer());
    const Owned<GeglBuffer> target(gimp_drawable_get_buffer(GIMP_DRAWABLE(layer.get())));
    const Babl* stored = gegl_buffer_get_format(target.get());
    fill(target.get(), cleaning.renderer(), place.x, place.y, stored, stored);
  }
  // The matte and the colours are those of a mix of perceptual values, as in the preview. In linear
  // light, GIMP's default, faint hair would glare on a dark ground and vanish on a light one.
  gimp_layer_set_composite_space(layer.get(), GIMP_LAYER_COLOR_SPACE_RGB_NON_LINEAR);
  const UndoGroup undo(call.image);
  insert_above(call.drawable, layer.get());
  replace_mask(GIMP_DRAWABLE(layer.release()), std::move(mask));
}

}  // namespace

void add_mask_arguments(GimpProcedure* procedure, bool may_follow_source) {
  GimpChoice* outputs =
      gimp_choice_new_with_values("selection", 0, _("The selection"), nullptr, "mask", 1,
                                  _("The layer's mask"), nullptr, nullptr);
  if (may_follow_source) {
    gimp_choice_add(outputs, "source", 2, _("What was refined"), nullptr);
  }
  gimp_choice_add(outputs, "layer", 3, _("A new layer, with clean colors"), nullptr);
  gimp_procedure_add_choice_argument(procedure, "output", _("Output to"),
                                     _("Where the result goes"), outputs,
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

void copy_mask(GimpLayerMask* mask, GimpDrawable* layer) {
  Detached<GimpLayerMask> copy = new_mask(layer);
  gegl_buffer_copy(Owned<GeglBuffer>(gimp_drawable_get_buffer(GIMP_DRAWABLE(mask))).get(), nullptr,
                   GEGL_ABYSS_NONE,
                   Owned<GeglBuffer>(gimp_drawable_get_buffer(GIMP_DRAWABLE(copy.get()))).get(),
                   nullptr);
  replace_mask(layer, std::move(copy));
}

Results deliver_mask(const Call& call, Tool& tool, const std::string& output, bool removes_spill) {
  if (output == "layer") {
    deliver_cutout(call, tool, removes_spill);
  } else if (output == "mask") {
    const Renderer result = tool.result();
    Detached<GimpLayerMask> mask = new_mask(call.drawable);
    fill_mask(gimp_drawable_get_buffer(GIMP_DRAWABLE(mask.get())), result,
              place_on_canvas(call.drawable));
    const UndoGroup undo(call.image);
    replace_mask(call.drawable, std::move(mask));
  } else {
    const Renderer result = tool.result();
    GimpDrawable* selection = selection_of(call.image);
    fill_mask(gimp_drawable_get_shadow_buffer(selection), result, {});
    const UndoGroup undo(call.image);
    commit_shadow(selection);
  }
  return {};
}

}  // namespace edgewise
