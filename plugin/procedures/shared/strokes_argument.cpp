// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/strokes_argument.h"

#include "error.h"
#include "host/messages.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/drawable_pixels.h"
#include "procedures/shared/layer_output.h"
#include "procedures/shared/mask_output.h"

namespace edgewise {
namespace {

constexpr const char* kArgument = "scribbles";
constexpr const char* kMark = "edgewise-strokes";

void make_strokes_layer(const Call& call) {
  GimpLayer* layer = new_layer(call.image, _("Strokes"), place_on_canvas(call.drawable));
  const Parasite mark(gimp_parasite_new(kMark, GIMP_PARASITE_PERSISTENT, 1, ""),
                      gimp_parasite_free);
  gimp_item_attach_parasite(GIMP_ITEM(layer), mark.get());
  const UndoGroup undo(call.image);
  insert_above(call.drawable, layer);
  g_object_set(call.config, kArgument, layer, nullptr);
}

}  // namespace

void add_strokes_argument(GimpProcedure* procedure, const char* help) {
  add_drawable_argument(procedure, kArgument, _("Strokes"), help);
}

bool is_strokes_layer(GimpItem* item) {
  return Parasite(gimp_item_get_parasite(item, kMark), gimp_parasite_free) != nullptr;
}

Call with_strokes(const Call& call) {
  Call on_photo = call;
  on_photo.drawable = photo_of(call.drawable);
  if (call.mode == GIMP_RUN_NONINTERACTIVE) {
    return on_photo;
  }
  GimpDrawable* above = neighbor_of(on_photo.drawable, -1);
  for (GimpDrawable* layer : {above, on_photo.drawable}) {
    if (layer != nullptr && is_strokes_layer(GIMP_ITEM(layer))) {
      g_object_set(call.config, kArgument, layer, nullptr);
    }
  }
  recall_drawable(call, kArgument, Recall::kInSameImage);
  GimpDrawable* below = neighbor_of(on_photo.drawable, 1);
  if (drawable_argument(call, kArgument) == on_photo.drawable && below != nullptr) {
    on_photo.drawable = below;
  }
  return on_photo;
}

GimpDrawable* strokes_of(const Call& call) {
  return required_drawable(
      call, kArgument,
      translatable("It needs a layer with strokes. Make a transparent layer above the "
                   "photo, and paint on that."));
}

GtkWidget* strokes_controls(Dialog& dialog, const Call& call) {
  GtkWidget* chooser = dialog.drawable_chooser(kArgument);
  GtkWidget* button = gtk_button_new_with_mnemonic(_("_New Strokes Layer"));
  gimp_help_set_help_data(
      button, _("Add a transparent layer. Paint on it while this dialog stays open."), nullptr);
  dialog.on_signal(button, "clicked", [&dialog, &call] {
    dialog.update_status([&] {
      make_strokes_layer(call);
      return "";
    });
  });
  return Dialog::column({chooser, button});
}

}  // namespace edgewise
