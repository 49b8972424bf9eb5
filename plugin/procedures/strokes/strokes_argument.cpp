// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/strokes/strokes_argument.h"

#include <string>

#include "host/messages.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/drawables/drawable_pixels.h"
#include "procedures/output/layer_output.h"
#include "procedures/output/mask_output.h"

namespace edgewise {
namespace {

// It holds the name of the procedure whose strokes they are. In older files that is empty.
constexpr const char* kMark = "edgewise-strokes";

bool is_for(const Call& call, GimpDrawable* layer) {
  const Parasite mark(gimp_item_get_parasite(GIMP_ITEM(layer), kMark), gimp_parasite_free);
  if (!mark) {
    return false;
  }
  const Allocated<char> owner(g_strndup(static_cast<const char*>(mark->data), mark->size));
  const std::string name = gimp_procedure_get_name(call.procedure);
  // Refine Edge had no strokes yet, and would take another tool's for hair.
  return !owner || *owner == '\0' ? name != "plug-in-edgewise-refine-selection"
                                  : name == owner.get();
}

}  // namespace

void add_strokes_argument(GimpProcedure* procedure, const char* help) {
  add_drawable_argument(procedure, kStrokesArgument, _("Strokes"), help);
  gimp_procedure_add_boolean_aux_argument(procedure, "keep-strokes",
                                          _("_Keep the strokes as a layer"),
                                          _("Adds a hidden layer. This dialog starts from it next "
                                            "time, so that you can correct the strokes."),
                                          FALSE, G_PARAM_READWRITE);
}

bool is_strokes_layer(GimpItem* item) {
  return Parasite(gimp_item_get_parasite(item, kMark), gimp_parasite_free) != nullptr;
}

Call with_strokes(const Call& call) {
  Call on_photo = call;
  GimpDrawable*& photo = on_photo.drawable;
  photo = photo_of(call.drawable);
  if (call.mode == GIMP_RUN_NONINTERACTIVE) {
    return on_photo;
  }
  GimpDrawable* selected = photo;
  while (is_strokes_layer(GIMP_ITEM(photo)) && neighbor_of(photo, 1) != nullptr) {
    photo = neighbor_of(photo, 1);
  }
  // Other tools' strokes may lie between.
  for (GimpDrawable* layer = neighbor_of(photo, -1);
       layer != nullptr && is_strokes_layer(GIMP_ITEM(layer)); layer = neighbor_of(layer, -1)) {
    if (layer == selected ||
        (is_for(call, layer) && drawable_argument(call, kStrokesArgument) == nullptr)) {
      g_object_set(call.config, kStrokesArgument, layer, nullptr);
    }
  }
  recall_drawable(call, kStrokesArgument, Recall::kInSameImage);
  if (drawable_argument(call, kStrokesArgument) == photo && neighbor_of(photo, 1) != nullptr) {
    photo = neighbor_of(photo, 1);
  }
  return on_photo;
}

Call with_strokes_on_any(const Call& call) {
  return gimp_item_is_layer_mask(GIMP_ITEM(call.drawable)) != 0 ? call : with_strokes(call);
}

void keep_as_layer(const Call& call, const Pixels& strokes) {
  const Allocated<GimpLayer*> selected(gimp_image_get_selected_layers(call.image));
  GimpDrawable* earlier = drawable_argument(call, kStrokesArgument);
  const bool replaces = earlier != nullptr && is_for(call, earlier);
  if (strokes) {
    const Rect place = strokes.place();
    Detached<GimpLayer> layer(new_layer(call.image, _("Strokes"), place));
    const GeglRectangle from = to_gegl(place);
    const GeglRectangle to{0, 0, place.width, place.height};
    gegl_buffer_copy(strokes.buffer(), &from, GEGL_ABYSS_NONE,
                     Owned<GeglBuffer>(gimp_drawable_get_buffer(GIMP_DRAWABLE(layer.get()))).get(),
                     &to);
    const std::string owner = gimp_procedure_get_name(call.procedure);
    const Parasite mark(
        gimp_parasite_new(kMark, GIMP_PARASITE_PERSISTENT, owner.size(), owner.c_str()),
        gimp_parasite_free);
    gimp_item_attach_parasite(GIMP_ITEM(layer.get()), mark.get());
    gimp_item_set_visible(GIMP_ITEM(layer.get()),
                          replaces ? gimp_item_get_visible(GIMP_ITEM(earlier)) : FALSE);
    insert_above(call.drawable, layer.get());
    std::ignore = layer.release();
  }
  if (replaces) {
    gimp_image_remove_layer(call.image, GIMP_LAYER(earlier));
  }
  if (*selected != nullptr && GIMP_DRAWABLE(*selected) != earlier) {
    gimp_image_set_selected_layers(call.image, const_cast<const GimpLayer**>(selected.get()));
  }
}

}  // namespace edgewise
