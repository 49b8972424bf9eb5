// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-select-texture grows a small selection to all of its texture.

#include <array>

#include "error.h"
#include "host/messages.h"
#include "procedures/procedures.h"
#include "procedures/shared/mask_output.h"
#include "procedures/shared/tool.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius", "tolerance"};
constexpr OperationSettings kSettings{"edgewise:select-texture", kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Select by _Texture..."));
  gimp_procedure_set_documentation(
      procedure, _("Grow a small selection to everything that has its texture"), nullptr, nullptr);
  add_mask_arguments(procedure);
  kSettings.add_to(procedure);
}

Results run(const Call& call) {
  GimpDrawable* photo = photo_of(call.drawable);
  Tool tool(call, kSettings, [&](Tool&) {
    require_selection(
        photo,
        translatable("Nothing of the layer is selected. Select a patch of the texture first."));
    return Tool::Pads{photo, selection_of(call.image)};
  });
  if (call.asks()) {
    // The default is for scripts. People start from the measured grain.
    if (argument<int>(call.config, "radius") == kSettings.default_of<int>("radius")) {
      g_object_set(call.config, "radius", 0, nullptr);
    }
    Dialog dialog(call, kSettings.operation);
    tool.ask(dialog, photo, Tool::Shows::kMask,
             _("If parts are missed, add a patch of them to the selection."),
             Dialog::column({dialog.controls({"tolerance", "radius", "view", "output"}),
                             dialog.status_line()}));
  }
  deliver_mask(tool.operation(), photo, text_argument(call.config, "output") == "mask");
  return {};
}

}  // namespace

Procedure select_texture_procedure() {
  return {"plug-in-edgewise-select-texture", describe, run, Menu::kSelect};
}

}  // namespace edgewise
