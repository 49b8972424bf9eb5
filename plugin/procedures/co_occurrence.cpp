// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-co-occurrence learns a texture from the selection, and smooths it everywhere.

#include <array>
#include <string>
#include <tuple>

#include "cooccurrence/model_text.h"
#include "host/messages.h"
#include "host/owned.h"
#include "procedures/procedures.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/dialog.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/learning.h"
#include "procedures/shared/model_file.h"
#include "procedures/shared/model_origin.h"
#include "procedures/shared/operation_settings.h"
#include "procedures/shared/tool.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius",      "iterations",   "clusters", "softness",
                                 "selectivity", "learn-radius", "rolling"};
constexpr OperationSettings kSettings{kCoOccurrenceOperation, kProperties};

// Keeps the last model, because the preview asks again after every change.
class Models {
 public:
  // Empty if the filter is to learn from its own input, and so follow later changes to the layer.
  std::string get(const Call& call, Tool& tool) {
    const Origin origin = origin_of(call);
    if (origin == Origin::kFile) {
      std::string model = read_model_file(file_argument(call.config, "model-file").get());
      cooccurrence::parse_model(model);  // refuses the other kind
      return model;
    }
    if (origin == Origin::kSelection && !has_selection(call.drawable)) {
      return "";
    }
    const DrawablePixels& teacher = teacher_of(call, tool);
    const Lesson lesson{&teacher, tool.generation(), learn_settings(call.config)};
    if (lesson != lesson_) {
      model_ = cooccurrence::format_model(learn_model(teacher, std::get<2>(lesson)));
      lesson_ = lesson;
    }
    return model_;
  }

 private:
  using Lesson = std::tuple<const DrawablePixels*, int, cooccurrence::LearnSettings>;
  Lesson lesson_;
  std::string model_;
};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Co-occurrence Filter from _Selection..."));
  gimp_procedure_set_documentation(
      procedure, _("Learn which colors the selection mixes, and mix them all over the layer"),
      _("Learns from the selection, from another drawable or from a model file, and adds the "
        "co-occurrence filter to the whole layer. The selection stays as it is."),
      nullptr);
  add_origin_arguments(procedure);
  add_merge_argument(procedure);
  kSettings.add_to(procedure);
}

void ask(const Call& call, Tool& tool) {
  Dialog dialog(call, kSettings.operation);
  GtkWidget* learning = dialog.controls({"clusters", "learn-radius"});
  GtkWidget* merge = dialog.control("merge");
  dialog.enable_if(learning, [&] { return origin_of(call) != Origin::kFile; });
  dialog.enable_if(merge, [&] { return gimp_item_is_layer(GIMP_ITEM(call.drawable)) != 0; });
  tool.ask(
      dialog, call.drawable, Tool::Shows::kPicture,
      _("The learned texture is smoothed all over the layer. With nothing selected, every "
        "texture is."),
      Dialog::column(
          {origin_controls(dialog, call), dialog.controls({"radius", "iterations", "selectivity"}),
           Dialog::folded(_("_Advanced"), Dialog::column({dialog.control("softness"), learning,
                                                          dialog.control("rolling")})),
           merge, dialog.status_line()}),
      Preview::Start::kFullSize);
}

Results run(const Call& call) {
  Models models;
  Tool tool(call, kSettings, [&](Tool& self) {
    check_can_filter(call.drawable, merges(call));
    gegl_node_set(self.node(), "model", models.get(call, self).c_str(), nullptr);
    return Tool::Pads{call.drawable, nullptr, seen_by_new_filter(call)};
  });
  recall_drawable(call, "source", Recall::kInAnyImage);
  if (call.asks()) {
    check_can_filter(call.drawable, false);
    ask(call, tool);
  }
  check_can_filter(call.drawable, merges(call));
  apply_to_whole_drawable(call, kSettings, models.get(call, tool), _("Co-occurrence Filter"));
  return {};
}

}  // namespace

Procedure co_occurrence_procedure() {
  return {"plug-in-edgewise-co-occurrence", describe, run, Menu::kCoOccurrence};
}

}  // namespace edgewise
