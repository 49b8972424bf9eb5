// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-recolor spreads the colours of a few strokes into a new layer.

#include <array>

#include "base/error.h"
#include "host/messages.h"
#include "procedures/output/layer_output.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"
#include "procedures/strokes/strokes.h"
#include "procedures/strokes/strokes_argument.h"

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
  Strokes strokes(call, StrokeMeaning::kColors);
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    if (text_argument(call.config, "mode") == "color") {
      require_rgb(call.image);
    }
    return operation.plan(
        {.photo = layers.pixels(call.drawable),
         .aux = strokes.required(
             layers, translatable("Choose a color, and brush it on what is to change."))});
  });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    tool.ask(dialog,
             {.drawable = call.drawable,
              .hint = _("Brush its new color on each part that is to change, then press OK."),
              .controls = Dialog::column(
                  {dialog.controls({"mode", "keep-background"}), strokes.keep_control(dialog),
                   Dialog::folded(_("_Advanced"), Strokes::layer_control(dialog))}),
              .paint_state = strokes.paint_state()});
  }
  return strokes.deliver_with(
      [&] { return deliver_layer(call, tool.result(), _("Recolored"), Content::kPicture); });
}

}  // namespace

Procedure recolor_procedure() {
  return {"plug-in-edgewise-recolor", describe, run, Menu::kStylize};
}

}  // namespace edgewise
