// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-refine-selection makes a rough selection or layer mask follow the photo.

#include <array>

#include "base/error.h"
#include "host/messages.h"
#include "procedures/output/mask_output.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"
#include "procedures/strokes/selecting_dialog.h"
#include "procedures/strokes/strokes_argument.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius", "smoothing", "contrast", "shift-edge", "device"};
constexpr OperationSettings kSettings{"edgewise:refine-mask", kProperties};
constexpr float kUnknown = 0.5F;  // what the operation takes for hair

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Refine Edge..."));
  gimp_procedure_set_documentation(
      procedure, _("Make a rough selection or layer mask follow hair, fur and other edges"),
      nullptr, nullptr);
  gimp_procedure_add_choice_argument(
      procedure, "source", _("Refine"),
      _("Automatic takes the selection if there is one, and else the layer's mask"),
      gimp_choice_new_with_values("auto", 0, _("Automatic"), nullptr, "selection", 1,
                                  _("The selection"), nullptr, "mask", 2, _("The layer's mask"),
                                  nullptr, nullptr),
      "auto", G_PARAM_READWRITE);
  add_mask_arguments(procedure, true);
  kSettings.add_to(procedure);
  add_strokes_argument(procedure, _("A layer that is white where to look for hair, and elsewhere "
                                    "transparent. With it, the radius is 0."));
}

GimpDrawable* rough_mask(const Call& call, GimpDrawable* photo) {
  const std::string source = text_argument(call.config, "source");
  if (source != "mask" && has_selection(photo)) {
    return selection_of(call.image);
  }
  const bool has_mask = gimp_item_is_layer(GIMP_ITEM(photo)) != 0 &&
                        gimp_layer_get_mask(GIMP_LAYER(photo)) != nullptr;
  if (source == "selection" || !has_mask) {
    throw Error(
        source == "mask"
            ? translatable("The layer has no mask to refine.")
            : translatable("Nothing is selected. Draw a rough outline around the subject first."));
  }
  return GIMP_DRAWABLE(gimp_layer_get_mask(GIMP_LAYER(photo)));
}

Results run(const Call& given) {
  const Call call = with_strokes(given);
  GimpDrawable* photo = call.drawable;
  Strokes strokes(call, StrokeMeaning::kHair);
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    const Pixels rough = layers.pixels(rough_mask(call, photo));
    const Pixels pixels = layers.pixels(photo);
    const Pixels hair = strokes.get(layers);
    return operation.plan({.photo = pixels,
                           .input = painted_over(rough, pixels, hair, kUnknown, std::nullopt),
                           .aux = pixels,
                           .shows = Shows::kMask,
                           .values = hair ? SettingValues{{"radius", 0}} : SettingValues{}});
  });
  if (call.asks()) {
    g_object_set(call.config, "radius", 0, nullptr);  // the default is for scripts
    Dialog dialog(call, kSettings.operation);
    GtkWidget* radius = dialog.control("radius");
    const auto follow_strokes = [&]() -> const char* {
      gtk_widget_set_sensitive(radius, strokes.paint_state()->painting.pixels() ? FALSE : TRUE);
      return nullptr;
    };
    ask_for_selection(
        call, tool, strokes, dialog,
        {.hint =
             _("Brush over hair that is missed. Leaks are easiest to see on black or on white."),
         .settings = dialog.controls({"contrast", "shift-edge"}),
         .advanced = Dialog::column({radius, dialog.controls({"source", "smoothing", "device"})}),
         .check = follow_strokes});
  }
  std::string output = text_argument(call.config, "output");
  if (output == "source") {
    output = rough_mask(call, photo) == selection_of(call.image) ? "selection" : "mask";
  }
  return strokes.deliver_with([&] { return deliver_mask(call, tool, output); });
}

}  // namespace

Procedure refine_selection_procedure() {
  return {"plug-in-edgewise-refine-selection", describe, run, Menu::kSelect};
}

}  // namespace edgewise
