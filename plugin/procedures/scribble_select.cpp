// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-scribble-select selects an object from a few strokes. In the menus, Cut Out has
// its place.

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

constexpr std::array kProperties{"connected", "soft"};
constexpr OperationSettings kSettings{"edgewise:scribble-select", kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Select by _Strokes..."));
  gimp_procedure_set_documentation(
      procedure, _("Select an object from white strokes on it and black strokes around it"),
      nullptr, nullptr);
  add_strokes_argument(
      procedure,
      _("A layer that is white on the object, black on the background, and elsewhere transparent"));
  add_mask_arguments(procedure);
  kSettings.add_to(procedure);
}

Results run(const Call& given) {
  const Call call = with_strokes(given);
  Strokes strokes(call, StrokeMeaning::kAddAndTakeAway);
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    return operation.plan({.photo = layers.pixels(call.drawable),
                           .aux = strokes.required(layers, translatable("Brush over the object.")),
                           .shows = Shows::kMask});
  });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    ask_for_selection(call, tool, strokes, dialog,
                      {.settings = dialog.controls({"connected", "soft"})});
  }
  return strokes.deliver_with(
      [&] { return deliver_mask(call, tool, text_argument(call.config, "output")); });
}

}  // namespace

Procedure scribble_select_procedure() {
  return {"plug-in-edgewise-scribble-select", describe, run, std::nullopt};
}

}  // namespace edgewise
