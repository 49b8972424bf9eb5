// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/model_origin.h"

#include "base/error.h"
#include "host/messages.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/learning/model_file.h"
#include "procedures/output/apply_filter.h"

namespace edgewise {

void add_origin_arguments(GimpProcedure* procedure) {
  add_drawable_argument(
      procedure, "source", _("Source"),
      _("A drawable of any open image to learn from, within that image's selection"));
  add_model_file_argument(procedure, _("A saved model to use instead of learning"));
  gimp_procedure_add_choice_aux_argument(
      procedure, "learn-from", _("Learn from"), _("Where the texture to smooth is shown"),
      gimp_choice_new_with_values(
          "selection", static_cast<int>(Origin::kSelection), _("The selection"), nullptr, "source",
          static_cast<int>(Origin::kSource), _("Another layer"), nullptr, "file",
          static_cast<int>(Origin::kFile), _("A saved model"), nullptr, nullptr),
      "selection", G_PARAM_READWRITE);
}

// A script chooses by the argument that it gives. The dialog remembers both, so it has a switch.
Origin origin_of(const Call& call) {
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {
    return static_cast<Origin>(gimp_procedure_config_get_choice_id(call.config, "learn-from"));
  }
  const bool has_source = drawable_argument(call, "source") != nullptr;
  if (!file_argument(call.config, "model-file")) {
    return has_source ? Origin::kSource : Origin::kSelection;
  }
  if (has_source) {
    throw Error(translatable("Give either a source or a model file, not both."));
  }
  return Origin::kFile;
}

TrainingSample training_sample_of(const Call& call, Layers& layers) {
  if (origin_of(call) == Origin::kSource) {
    GimpDrawable* source =
        required_drawable(call, "source", translatable("Choose a layer to learn from."));
    return {layers.pixels(source), layers.selected_part(source)};
  }
  return {layers.pixels(call.drawable, seen_by_new_filter(call)),
          layers.selected_part(call.drawable)};
}

GtkWidget* origin_controls(Dialog& dialog, const Call& call) {
  GtkWidget* source = dialog.drawable_chooser("source");
  GtkWidget* file = dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_OPEN);
  dialog.show_if(source, [&] { return origin_of(call) == Origin::kSource; });
  dialog.show_if(file, [&] { return origin_of(call) == Origin::kFile; });
  return Dialog::column({dialog.control("learn-from"), source, file});
}

void add_model_choice(GimpProcedure* procedure, const char* help) {
  gimp_procedure_add_choice_aux_argument(
      procedure, "learn-from", _("Learn from"), help,
      gimp_choice_new_with_values("selection", 0, _("The selection and the strokes"), nullptr,
                                  "file", 1, _("A saved model"), nullptr, nullptr),
      "selection", G_PARAM_READWRITE);
}

bool reads_model_file(const Call& call) {
  return call.mode == GIMP_RUN_NONINTERACTIVE ? file_argument(call.config, "model-file") != nullptr
                                              : text_argument(call.config, "learn-from") == "file";
}

GtkWidget* model_choice_controls(Dialog& dialog, const Call& call) {
  GtkWidget* file = dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_OPEN);
  dialog.show_if(file, [&] { return reads_model_file(call); });
  return Dialog::column({dialog.control("learn-from"), file});
}

}  // namespace edgewise
