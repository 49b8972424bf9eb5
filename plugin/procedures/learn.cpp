// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-learn makes a model for other images to use.

#include <array>

#include "base/error.h"
#include "host/messages.h"
#include "host/owned.h"
#include "procedures/dialog/dialog.h"
#include "procedures/dialog/scaled_sizes.h"
#include "procedures/learning/co_occurrence_model.h"
#include "procedures/learning/model_file.h"
#include "procedures/operation/operation_settings.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius", "clusters", "learn-radius"};
constexpr OperationSettings kSettings{kCoOccurrenceOperation, kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Save Co-occurrence _Model..."));
  gimp_procedure_set_documentation(
      procedure, _("Learn the selected texture, to smooth it in other images"),
      _("Learns which colors lie next to each other in the selection, or in the whole layer if "
        "nothing is selected. The image does not change."),
      nullptr);
  add_model_file_argument(procedure, _("Where to save the model"));
  kSettings.add_to(procedure);
  add_scale_argument(procedure);
  gimp_procedure_add_string_return_value(
      procedure, "model", _("Model"),
      _("The text for the model property of edgewise:co-occurrence"), "", G_PARAM_READWRITE);
}

void ask(const Call& call, Tool& tool) {
  Dialog dialog(call, kSettings.operation);
  scale_to_layer(dialog, call.drawable, "radius", kCoOccurrenceMegapixels);
  const auto check = [&]() -> const char* {
    const Owned<GFile> file = file_argument(call.config, "model-file");
    if (!file) {
      throw Error(translatable("Choose a file for the model."));
    }
    return g_file_query_exists(file.get(), nullptr) != 0
               ? _("This file exists, and will be replaced.")
               : nullptr;
  };
  tool.ask(
      dialog,
      {.drawable = call.drawable,
       .hint = _(
           "Check that the model smooths what you want, then press OK. The image does not change."),
       .controls = Dialog::column({dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_SAVE),
                                   dialog.control("radius"),
                                   dialog.advanced({"clusters", "learn-radius"})}),
       .check = check});
}

Results run(const Call& call) {
  Operation operation(call, kSettings);
  const auto model_request = [&](Layers& layers) {
    return co_occurrence_request(call, layers.pixels(call.drawable),
                                 layers.selected_part(call.drawable));
  };
  Tool tool([&](Layers& layers) {
    return operation.plan({.photo = layers.pixels(call.drawable),
                           .model_request = model_request(layers),
                           .use = RunSpec::Use::kPreviewOnly});
  });
  if (call.asks()) {
    ask(call, tool);
  }
  const Progress progress(_("Learning the texture"));
  const std::string model = operation.model(model_request(tool.layers()));
  if (const Owned<GFile> file = file_argument(call.config, "model-file")) {
    write_model_file(file.get(), model);
  }
  return {model};
}

}  // namespace

Procedure learn_procedure() { return {"plug-in-edgewise-learn", describe, run, Menu::kClassic}; }

}  // namespace edgewise
