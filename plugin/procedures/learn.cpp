// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-learn makes a model for other images to use.

#include <array>

#include "cooccurrence/model_text.h"
#include "error.h"
#include "host/messages.h"
#include "host/owned.h"
#include "procedures/procedures.h"
#include "procedures/shared/dialog.h"
#include "procedures/shared/learning.h"
#include "procedures/shared/model_file.h"
#include "procedures/shared/operation_settings.h"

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
  gimp_procedure_add_string_return_value(
      procedure, "model", _("Model"),
      _("The text for the model property of edgewise:co-occurrence"), "", G_PARAM_READWRITE);
}

void ask(const Call& call) {
  Dialog dialog(call, kSettings.operation);
  const auto update_status = [&] {
    dialog.update_status([&] {
      const Owned<GFile> file = file_argument(call.config, "model-file");
      if (!file) {
        throw Error(translatable("Choose a file for the model."));
      }
      if (g_file_query_exists(file.get(), nullptr) != 0) {
        return _("This file exists, and will be replaced.");
      }
      return has_selection(call.drawable) ? _("The model will hold the selected texture.")
                                          : _("Nothing is selected, so the model will hold every "
                                              "texture of the layer.");
    });
  };
  dialog.on_change(update_status);
  dialog.run(Dialog::column({
      dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_SAVE),
      dialog.status_line(),
      dialog.control("radius"),
      dialog.advanced({"clusters", "learn-radius"}),
  }));
}

Results run(const Call& call) {
  kSettings.required_operation();
  if (call.asks()) {
    ask(call);
  }
  const Progress progress(_("Learning the texture"));
  const std::string model = cooccurrence::format_model(
      learn_model(DrawablePixels(call.drawable, LiveFilters::kApply), learn_settings(call.config)));
  if (const Owned<GFile> file = file_argument(call.config, "model-file")) {
    write_model_file(file.get(), model);
  }
  return {model};
}

}  // namespace

Procedure learn_procedure() {
  return {"plug-in-edgewise-learn", describe, run, Menu::kCoOccurrence};
}

}  // namespace edgewise
