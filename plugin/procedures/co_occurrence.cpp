// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-co-occurrence learns a texture from the selection, and smooths it everywhere.

#include <array>
#include <string>

#include "filters/cooccurrence/model_text.h"
#include "host/messages.h"
#include "host/owned.h"
#include "model/saved_model.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/dialog/dialog.h"
#include "procedures/dialog/scaled_sizes.h"
#include "procedures/learning/co_occurrence_model.h"
#include "procedures/learning/model_file.h"
#include "procedures/learning/model_origin.h"
#include "procedures/operation/operation_settings.h"
#include "procedures/output/apply_filter.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius",      "iterations",   "clusters", "softness",
                                 "selectivity", "learn-radius", "rolling"};
constexpr OperationSettings kSettings{kCoOccurrenceOperation, kProperties};

ModelRequest model_request_of(const Call& call, Layers& layers) {
  const Origin origin = origin_of(call);
  if (origin == Origin::kFile) {
    const std::string model = read_model_file(file_argument(call.config, "model-file").get());
    parse_co_occurrence_model(model);  // refuses the other kind
    return ModelRequest::known(model);
  }
  if (origin == Origin::kSelection && !has_selection(call.drawable)) {
    return ModelRequest::known(
        "");  // the filter learns from its own input, and so follows later changes
  }
  const TrainingSample training = training_sample_of(call, layers);
  return co_occurrence_request(call, training.pixels, training.part);
}

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Co-occurrence Filter From the _Selection..."));
  gimp_procedure_set_documentation(
      procedure, _("Learn which colors the selection mixes, and mix them all over the layer"),
      _("Learns from the selection, from another drawable or from a model file, and adds the "
        "co-occurrence filter to the whole layer. The selection stays as it is."),
      nullptr);
  add_origin_arguments(procedure);
  add_merge_argument(procedure);
  kSettings.add_to(procedure);
  add_scale_argument(procedure);
}

void ask(const Call& call, Tool& tool) {
  Dialog dialog(call, kSettings.operation);
  GtkWidget* learning = dialog.controls({"clusters", "learn-radius"});
  dialog.enable_if(learning, [&] { return origin_of(call) != Origin::kFile; });
  scale_to_layer(dialog, call.drawable, "radius", kCoOccurrenceMegapixels);
  tool.ask(
      dialog,
      {.drawable = call.drawable,
       .hint = _("Raise the radius until the selected texture is gone. With nothing selected, "
                 "every texture is smoothed."),
       .controls = Dialog::column(
           {origin_controls(dialog, call), dialog.controls({"radius", "iterations", "selectivity"}),
            merge_control(dialog, call),
            Dialog::folded(_("_Advanced"), Dialog::column({dialog.control("softness"), learning,
                                                           dialog.control("rolling")}))})});
}

Results run(const Call& call) {
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    return operation.plan(filter_run_spec(call, layers, model_request_of(call, layers)));
  });
  recall_drawable(call, "source", Recall::kInAnyImage);
  if (call.asks()) {
    check_can_filter(call.drawable, false);
    ask(call, tool);
  }
  check_can_filter(call.drawable, merges(call));
  apply_to_whole_drawable(call, tool, kSettings,
                          {operation.model(model_request_of(call, tool.layers()))},
                          _("Co-occurrence Filter"));
  return {};
}

}  // namespace

Procedure co_occurrence_procedure() {
  return {"plug-in-edgewise-co-occurrence", describe, run, Menu::kClassic};
}

}  // namespace edgewise
