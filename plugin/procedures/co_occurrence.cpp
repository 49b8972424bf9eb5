// plug-in-edgewise-co-occurrence learns a texture from the selection, and smooths it everywhere.

#include <array>
#include <string>
#include <tuple>

#include "cooccurrence/model_text.h"
#include "error.h"
#include "host/messages.h"
#include "host/owned.h"
#include "procedures/procedures.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/dialog.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/learning.h"
#include "procedures/shared/model_file.h"
#include "procedures/shared/operation_settings.h"
#include "procedures/shared/tool.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius",      "iterations",   "clusters", "softness",
                                 "selectivity", "learn-radius", "rolling"};
constexpr OperationSettings kSettings{kCoOccurrenceOperation, kProperties};

enum Origin : uint8_t { kSelection, kSource, kFile };

// A script chooses by the argument that it gives. The dialog remembers both, so it has a switch.
Origin origin_of(const Call& call) {
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {
    return static_cast<Origin>(gimp_procedure_config_get_choice_id(call.config, "learn-from"));
  }
  const bool has_source = drawable_argument(call, "source") != nullptr;
  if (!file_argument(call.config, "model-file")) {
    return has_source ? kSource : kSelection;
  }
  if (has_source) {
    throw Error(translatable("Give either a source or a model file, not both."));
  }
  return kFile;
}

// Keeps the last model, because the preview asks again after every change.
class Models {
 public:
  // Empty if the filter is to learn from its own input, and so follow later changes to the layer.
  std::string get(const Call& call, Tool& tool) {
    const Origin origin = origin_of(call);
    if (origin == kFile) {
      return read_model_file(file_argument(call.config, "model-file").get());
    }
    if (origin == kSelection && !has_selection(call.drawable)) {
      return "";
    }
    const DrawablePixels& teacher =
        origin == kSource ? tool.pixels(required_drawable(
                                call, "source", translatable("Choose a layer to learn from.")))
                          : tool.pixels(call.drawable, seen_by_new_filter(call));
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
  gimp_procedure_set_menu_label(procedure, _("Smooth _Selected Texture..."));
  gimp_procedure_set_documentation(
      procedure, _("Learn the selected texture, and smooth it all over the layer"),
      _("Learns from the selection, from another drawable or from a model file, and adds the "
        "co-occurrence filter to the whole layer. The selection stays as it is."),
      nullptr);
  add_drawable_argument(
      procedure, "source", _("Source"),
      _("A drawable of any open image to learn from, within that image's selection"));
  add_model_file_argument(procedure, _("A saved model to use instead of learning"));
  add_merge_argument(procedure);
  kSettings.add_to(procedure);
  gimp_procedure_add_choice_aux_argument(
      procedure, "learn-from", _("Learn from"), _("Where the texture to smooth is shown"),
      gimp_choice_new_with_values("selection", Origin::kSelection, _("The selection"), nullptr,
                                  "source", Origin::kSource, _("Another layer"), nullptr, "file",
                                  Origin::kFile, _("A saved model"), nullptr, nullptr),
      "selection", G_PARAM_READWRITE);
}

void ask(const Call& call, Tool& tool) {
  Dialog dialog(call, kSettings.operation);
  GtkWidget* source = dialog.drawable_chooser("source");
  GtkWidget* file = dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_OPEN);
  GtkWidget* learning = dialog.controls({"clusters", "learn-radius"});
  GtkWidget* merge = dialog.control("merge");
  dialog.show_if(source, [&] { return origin_of(call) == kSource; });
  dialog.show_if(file, [&] { return origin_of(call) == kFile; });
  dialog.enable_if(learning, [&] { return origin_of(call) != kFile; });
  dialog.enable_if(merge, [&] { return gimp_item_is_layer(GIMP_ITEM(call.drawable)) != 0; });
  tool.ask(dialog, call.drawable, Tool::Shows::kPicture,
           _("The learned texture is smoothed all over the layer. With nothing selected, every "
             "texture is."),
           Dialog::column(
               {dialog.control("learn-from"), source, file,
                dialog.controls({"radius", "iterations", "selectivity"}),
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
  apply_to_whole_drawable(call, kSettings, models.get(call, tool), _("Smooth Texture"));
  return {};
}

}  // namespace

Procedure co_occurrence_procedure() { return {"plug-in-edgewise-co-occurrence", describe, run}; }

}  // namespace edgewise
