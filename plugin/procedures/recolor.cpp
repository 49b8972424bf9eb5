// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-recolor spreads the colours of a few strokes into a new layer.

#include <array>

#include "host/messages.h"
#include "procedures/procedures.h"
#include "procedures/shared/layer_output.h"
#include "procedures/shared/strokes_argument.h"
#include "procedures/shared/tool.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"mode", "keep-background"};
constexpr OperationSettings kSettings{"edgewise:recolor", kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Recolor by Strokes..."));
  gimp_procedure_set_documentation(
      procedure, _("Spread the colors of a few strokes over their regions, into a new layer"),
      nullptr, nullptr);
  add_strokes_argument(procedure,
                       _("A transparent layer with a stroke of its new color on each region"));
  kSettings.add_to(procedure);
  add_layer_result(procedure);
}

Results run(const Call& given) {
  const Call call = with_strokes(given);
  Tool tool(call, kSettings, [&](Tool&) {
    if (text_argument(call.config, "mode") == "color") {
      require_rgb(call.image);
    }
    return Tool::Pads{call.drawable, strokes_of(call)};
  });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    tool.ask(dialog, call.drawable, Tool::Shows::kPicture,
             _("To correct the result, paint another stroke and come back."),
             Dialog::column(
                 {Dialog::hint(_(
                      "Paint a stroke of its new color on each region, on a layer of their own.")),
                  strokes_controls(dialog, call), dialog.controls({"mode", "keep-background"}),
                  dialog.status_line()}));
  }
  return deliver_layer(call, tool.operation(), _("Recolored"), Content::kPicture);
}

}  // namespace

Procedure recolor_procedure() {
  return {"plug-in-edgewise-recolor", describe, run, Menu::kArtistic};
}

}  // namespace edgewise
