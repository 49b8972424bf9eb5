// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-background-effect blurs or greys all but the selected subject, by a live filter.

#include <array>

#include "error.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "procedures/preview/scaled_sizes.h"
#include "procedures/procedures.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/model_file.h"
#include "procedures/shared/tool.h"
#include "subject/guessing.h"
#include "subject/subject.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"effect", "radius", "strength"};
constexpr OperationSettings kSettings{"edgewise:background-effect", kProperties};
constexpr double kSuitedMegapixels = 1;  // the default is then a hundredth of the width

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Blur or Gray the _Background..."));
  gimp_procedure_set_documentation(
      procedure, _("Keep the selected subject as it is, and blur the rest or turn it gray"),
      _("The selection may be exact, a rough outline, or a scribble on the subject. It stays as it "
        "is."),
      nullptr);
  add_model_file_argument(procedure, _("A saved model to use instead of learning"));
  add_model_file_argument(procedure, _("Where to save the model, for other frames of the scene"),
                          "save-model", _("_Save model"));
  add_merge_argument(procedure);
  kSettings.add_to(procedure);
  gimp_procedure_add_choice_argument(
      procedure, "subject", _("Subject"),
      _("Whether the selection only hints at the subject, or is its exact outline"),
      gimp_choice_new_with_values("guess", 0, _("Find it from a rough selection"), nullptr,
                                  "selection", 1, _("Exactly the selection"), nullptr, nullptr),
      "guess", G_PARAM_READWRITE);
  add_scale_argument(procedure);
  gimp_procedure_add_choice_aux_argument(
      procedure, "learn-from", _("Learn from"), _("Where the subject is shown"),
      gimp_choice_new_with_values("selection", 0, _("The selection"), nullptr, "file", 1,
                                  _("A saved model"), nullptr, nullptr),
      "selection", G_PARAM_READWRITE);
  gimp_procedure_add_string_return_value(procedure, "model", _("Model"),
                                         _("The text for the operation's model property"), "",
                                         G_PARAM_READWRITE);
}

// A script chooses by the argument that it gives. The dialog remembers a file, so it has a switch.
bool reads_file(const Call& call) {
  return call.mode == GIMP_RUN_NONINTERACTIVE ? file_argument(call.config, "model-file") != nullptr
                                              : text_argument(call.config, "learn-from") == "file";
}

Lesson lesson_of(const Call& call, Layers& layers) {
  if (reads_file(call)) {
    const std::string model = read_model_file(file_argument(call.config, "model-file").get());
    subject::parse_model(model);  // refuses other kinds
    return Lesson::known(model);
  }
  require_selection(
      call.drawable,
      translatable(
          "Nothing of the layer is selected. Draw a rough outline around the subject first."));
  const Pixels photo = layers.pixels(call.drawable, seen_by_new_filter(call));
  const SelectedPart part = layers.selected_part(call.drawable).value_or(SelectedPart{});
  const std::string kind = text_argument(call.config, "subject");
  return {photo.key() + part.key() + kind, [=](const StopFlag* stop) {
            const auto learn = kind == "selection" ? subject::take_exactly : subject::guess;
            return subject::format_model(
                learn(photo.image(), part.mask(), gegl_host(photo.format(), stop).parallel_for));
          }};
}

// The defaults are for scripts.
void start_from_the_picture(const Call& call, Layers& layers) {
  if (text_argument(call.config, "effect") == "blur") {
    g_object_set(call.config, "effect", "lens", nullptr);
  }
  const auto choose = [&] {
    if (const std::optional<SelectedPart> part = layers.selected_part(call.drawable)) {
      const bool is_exact = subject::is_outline(part->mask(), gegl_host(nullptr).parallel_for);
      g_object_set(call.config, "subject", is_exact ? "selection" : "guess", nullptr);
    }
  };
  guarded(choose, [](const char*) {});  // the dialog will say what is wrong with the selection
}

Results run(const Call& call) {
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    return operation.plan(filter_recipe(call, layers, lesson_of(call, layers)));
  });
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {
    g_object_set(call.config, "save-model", nullptr,
                 nullptr);  // a remembered file would be overwritten
  }
  if (call.asks()) {
    start_from_the_picture(call, tool.layers());
    Dialog dialog(call, kSettings.operation);
    GtkWidget* file = dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_OPEN);
    GtkWidget* kind = dialog.control("subject");
    GtkWidget* radius = dialog.control("radius");
    GtkWidget* controls = Dialog::column(
        {dialog.control("learn-from"), file, kind, dialog.control("effect"), radius,
         dialog.control("strength"), merge_control(dialog, call),
         Dialog::folded(_("_Advanced"),
                        dialog.file_chooser("save-model", GIMP_FILE_CHOOSER_ACTION_SAVE))});
    scale_to_layer(dialog, call.drawable, "radius", kSuitedMegapixels);
    dialog.show_if(file, [&] { return reads_file(call); });
    dialog.enable_if(radius, [&] {
      const std::string effect = text_argument(call.config, "effect");
      return effect == "blur" || effect == "lens";
    });
    dialog.show_if(kind, [&] { return !reads_file(call); });
    tool.ask(dialog,
             {call.drawable, _("If parts of the subject are missed, add them to the selection."),
              controls});
  }
  check_can_filter(call.drawable, merges(call));
  const std::string model = operation.model(lesson_of(call, tool.layers()));
  if (const Owned<GFile> file = file_argument(call.config, "save-model")) {
    write_model_file(file.get(), model);
  }
  apply_to_whole_drawable(call, tool, kSettings, model, _("Background Effect"));
  return {model};
}

}  // namespace

Procedure background_effect_procedure() {
  return {"plug-in-edgewise-background-effect", describe, run, Menu::kPhoto};
}

}  // namespace edgewise
