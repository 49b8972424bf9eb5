// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/mask_output.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "error.h"
#include "host/messages.h"
#include "procedures/shared/drawable_pixels.h"

namespace edgewise {
namespace {

// What is left out shows through red, so that it can still be recognised.
constexpr float kShowThrough = 0.35F;
constexpr float kRed = 165;  // of 255; white then becomes just that

enum Look : uint8_t { kOverlay, kOnBlack, kOnWhite, kMaskAlone };

}  // namespace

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
  add_view_argument(procedure);
}

void add_view_argument(GimpProcedure* procedure) {
  gimp_procedure_add_choice_aux_argument(
      procedure, "view", _("Show"), _("How the preview shows what is left out"),
      gimp_choice_new_with_values("overlay", kOverlay, _("Red overlay"), nullptr, "black", kOnBlack,
                                  _("On black"), nullptr, "white", kOnWhite, _("On white"), nullptr,
                                  "mask", kMaskAlone, _("The mask alone"), nullptr, nullptr),
      "overlay", G_PARAM_READWRITE);
}

void show_mask(const Call& call, std::span<const float> mask, View& view) {
  const int look = gimp_procedure_config_get_choice_id(call.config, "view");
  for (size_t i = 0; i < mask.size(); ++i) {
    View::Pixel& pixel = view.pixels[i];
    for (int c = 0; c < 3; ++c) {
      const float inside = look == kMaskAlone ? 255.0F : static_cast<float>(pixel[c]);
      const float tinted = kShowThrough * inside + (c == 0 ? kRed : 0.0F);
      const float plain = look == kOnWhite ? 255 : 0;
      pixel[c] = static_cast<uint8_t>(std::lerp(look == kOverlay ? tinted : plain, inside,
                                                mask[i] > 0 ? std::min(mask[i], 1.0F) : 0));
    }
  }
}

GimpDrawable* photo_of(GimpDrawable* drawable) {
  return gimp_item_is_layer_mask(GIMP_ITEM(drawable)) != 0
             ? GIMP_DRAWABLE(gimp_layer_from_mask(GIMP_LAYER_MASK(drawable)))
             : drawable;
}

GimpDrawable* selection_of(GimpImage* image) {
  return GIMP_DRAWABLE(gimp_image_get_selection(image));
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

void deliver_mask(const OperationRun& operation, GimpDrawable* photo, bool as_layer_mask) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(photo));
  const auto fill = [&](GeglBuffer* target, const Rect& place) {
    const Progress progress(_("Finding the edges"));
    operation.fill(Owned<GeglBuffer>(target).get(), place.x, place.y, babl_format("Y float"),
                   babl_format("Y float"));
  };
  if (as_layer_mask) {
    Detached<GimpLayerMask> mask = new_mask(photo);
    fill(gimp_drawable_get_buffer(GIMP_DRAWABLE(mask.get())), place_on_canvas(photo));
    const UndoGroup undo(image);
    replace_mask(photo, std::move(mask));
    return;
  }
  GimpDrawable* selection = selection_of(image);
  fill(gimp_drawable_get_shadow_buffer(selection), {});
  const UndoGroup undo(image);
  commit_shadow(selection);
}

}  // namespace edgewise
