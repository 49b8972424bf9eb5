// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-retouch-skin grows a stroke to all of a person's skin, and adds a live filter
// that takes off its blotches and spots.

#include <array>
#include <cmath>
#include <string>

#include "base/error.h"
#include "host/messages.h"
#include "model/saved_model.h"
#include "procedures/learning/model_file.h"
#include "procedures/learning/model_origin.h"
#include "procedures/learning/saved_settings.h"
#include "procedures/learning/skin_session.h"
#include "procedures/output/edited_filter.h"
#include "procedures/preview/mask_view.h"
#include "procedures/procedures.h"
#include "procedures/strokes/strokes_argument.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"evenness", "spots", "pores", "shine", "output-mode"};
constexpr OperationSettings kSettings{"edgewise:retouch-skin", kProperties};
// A model carries these. A mask in place of the photo is nothing to start from.
constexpr OperationSettings kSaved{kSettings.operation, std::span(kProperties).first(4)};
constexpr int kMaskMode = 1;  // of "output-mode"

constexpr const char* kBrushFirst = translatable(
    "No skin is marked. Brush over a cheek and the forehead, or select a patch of one.");
constexpr const char* kNotFound =
    translatable("This model's skin is not in the layer. Brush over the skin to retouch.");
constexpr const char* kPhotoIsLost = translatable(
    "The layer no longer shows the photo on which the skin was marked. Brush over it again.");

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Retouch S_kin..."));
  gimp_procedure_set_documentation(
      procedure, _("Take blotches and spots off the skin, and keep its pores and the features"),
      _("Learns from strokes, from the selection or from a model file, and adds a filter that "
        "retouches all of that person's skin. The selection stays as it is."),
      nullptr);
  add_strokes_argument(procedure, _("A layer on which white marks skin, and black takes away. A "
                                    "white dot heals a spot, and a black one keeps it."));
  add_model_file_argument(procedure, _("A saved model to use instead of learning"));
  add_model_choice(procedure, _("Where the skin is shown"));
  add_model_file_argument(procedure, _("Where to save the model, for other photos"), "save-model",
                          _("Save _model as"));
  add_merge_argument(procedure);
  add_update_argument(procedure);
  kSettings.add_to(procedure);
  add_region_arguments(procedure);
  add_model_result(procedure);
}

class Job {
 public:
  explicit Job(const Call& call)
      : call_(call),
        edited_(call, kSettings),
        strokes_(call, StrokeMeaning::kAddAndTakeAway),
        operation_(call, kSettings),
        tool_([this](Layers& layers) { return plan(layers); }) {
    if (edited_) {
      guarded([&] { kept_ = kept_skin_marks(edited_.texts(), edited_.input(tool_.layers())); },
              [](const char*) {});  // a damaged filter is as good as lost
    }
  }

  void ask();
  Results deliver();

 private:
  [[nodiscard]] const char* hint_without_marks() const {
    return edited_ && !kept_ ? kPhotoIsLost : kBrushFirst;
  }

  SkinMarks marks(Layers& layers);
  Plan plan(Layers& layers);
  GtkWidget* controls(Dialog& dialog);

  const Call& call_;
  EditedFilter edited_;
  std::optional<KeptMarks> kept_;
  Strokes strokes_;
  SkinSession session_;
  Operation operation_;
  Tool tool_;
  bool is_asking_ = false;
};

SkinMarks Job::marks(Layers& layers) {
  const bool continues = edited_ && kept_ && !reads_model_file(call_);
  const KeptMarks kept = continues ? *kept_ : KeptMarks();
  SkinMarks marks{edited_.input(layers), {call_, strokes_, layers, kept}, {}, {}, kept};
  marks.steps.counts_every_click = true;  // a spot may lie under a stroke
  if (continues) {
    marks.given = edited_.texts();
  } else if (reads_model_file(call_)) {
    marks.given.model = read_model_file(file_argument(call_.config, "model-file").get());
  } else {
    marks.patch = layers.selected_part(call_.drawable);
  }
  return marks;
}

Plan Job::plan(Layers& layers) {
  check_can_filter(call_.drawable, merges(call_));
  const SkinMarks all = marks(layers);
  const auto learn = [this, all, asks = is_asking_,
                      without_marks = hint_without_marks()](const StopFlag* stop) {
    std::string model = session_.model(all, stop);
    if (model.empty()) {
      throw Error(without_marks);
    }
    if (asks && session_.finds_nothing(all, stop)) {
      throw Error(kNotFound);
    }
    return model;
  };
  RunSpec run_spec{.photo = all.photo,
                   .model_request = ModelRequest{all.key(), learn},
                   .use = RunSpec::Use::kPreviewOnly};
  if (is_asking_ && shows_region(call_.config)) {
    run_spec.shows = Shows::kMask;
    run_spec.values["output-mode"] = kMaskMode;
  } else if (merges(call_)) {
    run_spec.use = RunSpec::Use::kPhotosPixels;
  }
  return operation_.plan(run_spec);
}

GtkWidget* Job::controls(Dialog& dialog) {
  GtkWidget* advanced =
      Dialog::column({model_choice_controls(dialog, call_), Strokes::layer_control(dialog),
                      dialog.file_chooser("save-model", GIMP_FILE_CHOOSER_ACTION_SAVE)});
  return Dialog::column({dialog.controls({"evenness", "spots", "pores", "shine"}),
                         region_controls(dialog), strokes_.keep_control(dialog),
                         edited_.controls(dialog), Dialog::folded(_("_Advanced"), advanced)});
}

void Job::ask() {
  check_can_filter(call_.drawable, false);
  g_object_set(call_.config, "output-mode", "image", nullptr);
  is_asking_ = true;
  double& diameter = strokes_.paint_state()->brush.diameter;
  diameter = std::ceil(diameter / 2);  // a face may be small, and so is a mole
  Dialog dialog(call_, kSettings.operation);
  on_model_file(
      dialog, [this] { return reads_model_file(call_); },
      [this](const SavedSettings& saved) { kSaved.load(saved, call_.config); });
  tool_.ask(dialog, {.drawable = call_.drawable,
                     .hint = _("Look at it at full size. Click a spot to heal it, and right-click "
                               "a mole to keep it. Then press OK."),
                     .controls = controls(dialog),
                     .paint_state = strokes_.paint_state(),
                     .check = [this] { return edited_.hint(); }});
  is_asking_ = false;
}

Results Job::deliver() {
  check_can_filter(call_.drawable, merges(call_));
  const SkinMarks all = marks(tool_.layers());
  FilterTexts texts = session_.texts(all);
  if (texts.model.empty()) {
    throw Error(hint_without_marks());
  }
  const Owned<GFile> file = file_argument(call_.config, "save-model");
  if (file || !reads_model_file(call_)) {
    texts.model = with_settings(texts.model, kSaved.save(call_.config));
  }
  if (file) {
    write_model_file(file.get(), texts.model);
  }
  if (session_.finds_nothing(all, nullptr)) {
    gimp_message(_(kNotFound));
  }
  return strokes_.deliver_with([&] {
    edited_.apply(tool_, texts, _("Retouch Skin"));
    return Results{texts.model};
  });
}

Results run(const Call& selected) {
  const Call call = with_strokes_on_any(selected);
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {  // a remembered file would be overwritten
    g_object_set(call.config, "save-model", nullptr, nullptr);
  }
  Job job(call);
  if (call.asks()) {
    job.ask();
  }
  return job.deliver();
}

}  // namespace

Procedure retouch_skin_procedure() {
  return {"plug-in-edgewise-retouch-skin", describe, run, Menu::kSkin};
}

}  // namespace edgewise
