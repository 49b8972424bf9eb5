// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-scribble-select selects an object from a few strokes.

#include <array>

#include "host/messages.h"
#include "procedures/procedures.h"
#include "procedures/shared/mask_output.h"
#include "procedures/shared/strokes_argument.h"
#include "procedures/shared/tool.h"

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
  Tool tool(call, kSettings, [&](Tool&) { return Tool::Pads{call.drawable, strokes_of(call)}; });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    tool.ask(dialog, call.drawable, Tool::Shows::kMask,
             _("To correct the result, paint another stroke and come back."),
             Dialog::column({Dialog::hint(_("Paint white on the object and black on the "
                                            "background, on a layer of their own.")),
                             strokes_controls(dialog, call),
                             dialog.controls({"connected", "soft", "view", "output"}),
                             dialog.status_line()}));
  }
  deliver_mask(tool.operation(), call.drawable, text_argument(call.config, "output") == "mask");
  return {};
}

}  // namespace

Procedure scribble_select_procedure() {
  return {"plug-in-edgewise-scribble-select", describe, run, Menu::kSelect};
}

}  // namespace edgewise
