// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/output/apply_filter.h"

#include "base/error.h"
#include "host/messages.h"
#include "procedures/call/installation.h"
#include "procedures/drawables/drawn_layers.h"
#include "procedures/output/layer_output.h"
#include "procedures/output/mask_output.h"

namespace edgewise {

namespace {

// In place of a live filter, a filtered copy stands over the hidden layer. So its pixels stay, too.
void filter_in_plug_in(const Call& call, Tool& tool, const char* name) {
  Detached<GimpLayer> copy;
  if (!merges(call)) {
    copy.reset(new_layer(call.image, name, place_on_canvas(call.drawable)));
  }
  {
    const Progress progress(name);
    fill_shadow(tool.result(), copy ? GIMP_DRAWABLE(copy.get()) : call.drawable);
  }
  const UndoGroup undo(call.image);
  const SelectionSetAside selection(call.image);
  if (!copy) {
    commit_shadow(call.drawable);
    return;
  }
  GimpLayer* original = GIMP_LAYER(call.drawable);
  insert_above(call.drawable, copy.get());
  GimpLayer* layer = copy.release();
  commit_shadow(GIMP_DRAWABLE(layer));
  gimp_layer_set_mode(layer, gimp_layer_get_mode(original));
  gimp_layer_set_opacity(layer, gimp_layer_get_opacity(original));
  if (GimpLayerMask* mask = gimp_layer_get_mask(original)) {
    copy_mask(mask, GIMP_DRAWABLE(layer));
  }
  gimp_item_set_visible(GIMP_ITEM(layer), gimp_item_get_visible(GIMP_ITEM(original)));
  gimp_item_set_visible(GIMP_ITEM(original), FALSE);
  gimp_message(
      _("This GIMP cannot keep Edgewise's filters live, so the result is a new layer. About "
        "Edgewise says why."));
}

}  // namespace

void add_merge_argument(GimpProcedure* procedure) {
  gimp_procedure_add_boolean_argument(procedure, "merge", _("_Merge filter"),
                                      _("Change the pixels, rather than add an editable filter"),
                                      FALSE, G_PARAM_READWRITE);
}

bool merges(const Call& call) {
  return argument<gboolean>(call.config, "merge") != 0 ||
         gimp_item_is_layer(GIMP_ITEM(call.drawable)) == 0;
}

LiveFilters seen_by_new_filter(const Call& call) {
  return merges(call) ? LiveFilters::kIgnore : LiveFilters::kApply;
}

GtkWidget* merge_control(Dialog& dialog, const Call& call) {
  GtkWidget* control = dialog.control("merge");
  gtk_widget_set_sensitive(control, gimp_item_is_layer(GIMP_ITEM(call.drawable)));
  return control;
}

RunSpec filter_run_spec(const Call& call, Layers& layers, const ModelRequest& model_request) {
  check_can_filter(call.drawable, merges(call));
  return {.photo = layers.pixels(call.drawable, seen_by_new_filter(call)),
          .model_request = model_request,
          .use = merges(call) ? RunSpec::Use::kPhotosPixels : RunSpec::Use::kPreviewOnly};
}

void check_can_filter(GimpDrawable* drawable, bool merge) {
  if (gimp_drawable_is_indexed(drawable) != 0) {
    throw Error(translatable("Indexed images cannot be filtered. Convert to RGB first."));
  }
  if (merge && gimp_item_is_group(GIMP_ITEM(drawable)) != 0) {
    throw Error(translatable("A filter cannot be merged into a layer group. Keep it live."));
  }
  if (merge && is_drawn_by_gimp(GIMP_ITEM(drawable))) {
    throw Error(translatable("“%s” is a text, vector or link layer, so its pixels cannot be "
                             "changed. Rasterize it first, or use a live filter."),
                name_of(drawable));
  }
  for (GimpItem* item = GIMP_ITEM(drawable); item != nullptr; item = gimp_item_get_parent(item)) {
    if (gimp_item_get_lock_content(item) != 0) {
      throw Error(translatable("The pixels of “%s” are locked. Unlock them first."), name_of(item));
    }
  }
}

void fill_shadow(const Renderer& result, GimpDrawable* drawable) {
  const Rect place = place_on_canvas(drawable);
  const Owned<GeglBuffer> shadow(gimp_drawable_get_shadow_buffer(drawable));
  const Babl* stored = gegl_buffer_get_format(shadow.get());
  fill(shadow.get(), result, place.x, place.y, stored, stored);
}

void configure_filter(GimpDrawableFilter* filter, const Call& call,
                      const OperationSettings& settings, const FilterTexts& texts) {
  settings.copy(call.config, filter);
  GimpDrawableFilterConfig* config = gimp_drawable_filter_get_config(filter);
  g_object_set(config, "model", texts.model.c_str(), nullptr);
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(config), "strokes") != nullptr) {
    g_object_set(config, "strokes", texts.strokes.c_str(), nullptr);
  }
}

void apply_to_whole_drawable(const Call& call, Tool& tool, const OperationSettings& settings,
                             const FilterTexts& texts, const char* name) {
  // In batch mode with GEGL_PATH set, nothing can bring the module into GIMP's own process.
  if ((call.asks() && merges(call)) || !gimp_has_module()) {
    filter_in_plug_in(call, tool, name);
    return;
  }
  GimpDrawableFilter* filter = gimp_drawable_filter_new(call.drawable, settings.operation, name);
  check_last_call();
  configure_filter(filter, call, settings, texts);

  const UndoGroup undo(call.image);
  const SelectionSetAside selection(call.image);
  (merges(call) ? gimp_drawable_merge_filter : gimp_drawable_append_filter)(call.drawable, filter);
  check_last_call();
}

}  // namespace edgewise
