// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-background-effect blurs or greys all but the selected subject, by a live filter.

#include "tools/subject/background_effect.h"

#include <algorithm>
#include <array>

#include "base/error.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "model/saved_model.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/dialog/scaled_sizes.h"
#include "procedures/learning/model_file.h"
#include "procedures/learning/model_origin.h"
#include "procedures/learning/network_notice.h"
#include "procedures/learning/saved_settings.h"
#include "procedures/learning/subject_session.h"
#include "procedures/output/edited_filter.h"
#include "procedures/preview/mask_view.h"
#include "procedures/procedures.h"
#include "procedures/strokes/strokes_argument.h"
#include "tools/subject/guessing.h"
#include "tools/subject/model.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"effect", "radius", "strength", "grain"};
constexpr OperationSettings kSettings{"edgewise:background-effect", kProperties};
// Scripts rely on the order of the arguments, so these stand apart.
constexpr OperationSettings kFirstSettings{kSettings.operation, std::span(kProperties).first(3)};
constexpr OperationSettings kLaterSettings{kSettings.operation, std::span(kProperties).subspan(3)};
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
  kFirstSettings.add_to(procedure);
  gimp_procedure_add_choice_argument(
      procedure, "subject", _("Subject"),
      _("Whether the selection only hints at the subject, or is its exact outline"),
      gimp_choice_new_with_values("guess", 0, _("Find it from a rough selection"), nullptr,
                                  "selection", 1, _("Exactly the selection"), nullptr, nullptr),
      "guess", G_PARAM_READWRITE);
  add_update_argument(procedure);
  add_strokes_argument(procedure,
                       _("A layer on which white adds to the subject, and black takes away"));
  kLaterSettings.add_to(procedure);
  add_drawable_argument(
      procedure, "depth", _("Depth map"),
      _("A layer that is white near and black far. The blur then grows with distance."));
  add_network_argument(procedure);
  gimp_procedure_add_boolean_aux_argument(
      procedure, "from-selection", _("Take the subject from the selectio_n"),
      _("The selection takes the place of the subject that the filter has"), TRUE,
      G_PARAM_READWRITE);
  add_region_arguments(procedure);
  add_scale_argument(procedure);
  add_model_choice(procedure, _("Where the subject is shown"));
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
      guarded([&] { take_filter(); }, [](const char*) {});  // a damaged filter is as good as lost
    }
  }

  void ask();
  Results deliver();

 private:
  [[nodiscard]] bool may_read_selection() const {
    return !reads_model_file(call_) &&
           (!edited_ || !kept_ || argument<gboolean>(call_.config, "from-selection") != 0);
  }

  void take_filter();
  void start_from_the_picture();
  SubjectMarks marks(Layers& layers);
  Plan plan(Layers& layers);
  GtkWidget* controls(Dialog& dialog);

  const Call& call_;
  EditedFilter edited_;
  std::optional<KeptMarks> kept_;
  Strokes strokes_;
  SubjectSession session_;
  Operation operation_;
  Tool tool_;
  bool is_asking_ = false;
};

void Job::take_filter() {
  // Strokes make an outline of any subject, so that alone does not say how a selection was meant.
  const subject::Model model = parse_subject_model(edited_.texts().model);
  if (model.outline &&
      std::ranges::count(model.settings, SavedSettings::value_type{"subject", "guess"}) == 0) {
    g_object_set(call_.config, "subject", "selection", nullptr);
  }
  kept_ = kept_subject_marks(edited_.texts(), edited_.input(tool_.layers()));
}

SubjectMarks Job::marks(Layers& layers) {
  const bool continues = edited_ && kept_ && !reads_model_file(call_);
  const KeptMarks kept = continues ? *kept_ : KeptMarks();
  const NetworkUse use = network_use(call_);
  SubjectMarks marks{edited_.input(layers),
                     {call_, strokes_, layers, kept},
                     {},
                     {},
                     {},
                     false,
                     use,
                     session_.network().key(use),
                     {},
                     continues ? edited_.texts().model : ""};
  if (GimpDrawable* depth = drawable_argument(call_, "depth")) {
    marks.depth = layers.pixels(depth);
  }
  const char* const unselected = translatable(
      "Nothing of the layer is selected. Draw a rough outline around the subject first.");
  if (reads_model_file(call_)) {
    marks.given.model = read_model_file(file_argument(call_.config, "model-file").get());
    parse_subject_model(marks.given.model);  // refuses other kinds
    marks.earlier_model = marks.given.model;
  } else if (may_read_selection() && has_selection(call_.drawable)) {
    require_selection(call_.drawable, unselected);
    marks.selection = layers.selected_part(call_.drawable);
    marks.is_exact = text_argument(call_.config, "subject") == "selection";
  } else if (continues) {
    marks.given = edited_.texts();
    marks.heeded = kept;
  } else if (!marks.steps.sheets.back() && layers.is_complete() && (edited_ || !is_asking_)) {
    if (edited_) {
      throw Error(
          translatable("The layer no longer shows the photo on which the subject was selected. "
                       "Select it again."));
    }
    throw Error(unselected);
  }
  return marks;
}

Plan Job::plan(Layers& layers) {
  check_can_filter(call_.drawable, merges(call_));
  const SubjectMarks all = marks(layers);
  RunSpec run_spec{
      .photo = all.photo,
      .model_request =
          ModelRequest{all.depth.key() + std::to_string(all.earlier_model.size()) +
                           all.steps.key() + all.key_without_strokes(),
                       [this, all](const StopFlag* stop) { return session_.model(all, stop); }},
      .use = RunSpec::Use::kPreviewOnly};
  if (is_asking_ && shows_region(call_.config)) {
    run_spec.shows = Shows::kMask;
    run_spec.values["effect"] = static_cast<int>(subject::Effect::kWeights);
  } else if (merges(call_)) {
    run_spec.use = RunSpec::Use::kPhotosPixels;
  }
  return operation_.plan(run_spec);
}

// The defaults are for scripts.
void Job::start_from_the_picture() {
  g_object_set(call_.config, "from-selection", edited_ ? FALSE : TRUE, nullptr);
  if (edited_) {
    take_size_as_scaled(call_.config, call_.drawable, kSuitedMegapixels);
  } else {
    if (text_argument(call_.config, "effect") == "blur") {
      g_object_set(call_.config, "effect", "lens", nullptr);
    }
    if (argument<double>(call_.config, "grain") == 0) {
      g_object_set(call_.config, "grain", 1.0, nullptr);
    }
  }
  const auto choose = [&] {
    if (const std::optional<SelectedPart> part = tool_.layers().selected_part(call_.drawable)) {
      const bool is_exact = subject::is_outline(part->mask(), gegl_host(nullptr).parallel_for);
      g_object_set(call_.config, "subject", is_exact ? "selection" : "guess", nullptr);
    }
  };
  guarded(choose, [](const char*) {});  // the dialog will say what is wrong with the selection
}

GtkWidget* Job::controls(Dialog& dialog) {
  GtkWidget* from_selection = dialog.control("from-selection");
  GtkWidget* kind = dialog.control("subject");
  GtkWidget* radius = dialog.control("radius");
  dialog.show_if(from_selection, [this] { return edited_ && kept_ && !reads_model_file(call_); });
  dialog.show_if(kind, [this] { return may_read_selection() && has_selection(call_.drawable); });
  GtkWidget* grain = dialog.control("grain");
  GtkWidget* depth = dialog.drawable_chooser("depth");
  for (GtkWidget* widget : {radius, grain, depth}) {
    dialog.enable_if(widget, [this] {
      const std::string effect = text_argument(call_.config, "effect");
      return effect == "blur" || effect == "lens";
    });
  }
  GtkWidget* advanced =
      Dialog::column({depth, dialog.control("network"), Strokes::layer_control(dialog),
                      dialog.file_chooser("save-model", GIMP_FILE_CHOOSER_ACTION_SAVE)});
  return Dialog::column({model_choice_controls(dialog, call_), from_selection, kind,
                         dialog.control("effect"), radius, dialog.control("strength"), grain,
                         region_controls(dialog), strokes_.keep_control(dialog),
                         edited_.controls(dialog), Dialog::folded(_("_Advanced"), advanced)});
}

void Job::ask() {
  start_from_the_picture();
  is_asking_ = true;
  Dialog dialog(call_, kSettings.operation);
  scale_to_layer(dialog, call_.drawable, "radius", kSuitedMegapixels);
  on_model_file(
      dialog, [this] { return reads_model_file(call_); },
      [this](const SavedSettings& saved) { kSettings.load(saved, call_.config); });
  NetworkNotice notice(dialog, session_.network(), kColorsDecide,
                       [this] { return network_use(call_) != NetworkUse::kOff; });
  tool_.ask(dialog,
            {.drawable = call_.drawable,
             .hint = _("Add what is missing, and take away what is too much. Then press OK."),
             .controls = Dialog::column({controls(dialog), notice.widget()}),
             .paint_state = strokes_.paint_state(),
             .check = [this] { return edited_.hint(); },
             .is_stale = [&] { return notice.update(); }});
  is_asking_ = false;
}

Results Job::deliver() {
  check_can_filter(call_.drawable, merges(call_));
  FilterTexts texts = session_.texts(marks(tool_.layers()));
  const Owned<GFile> file = file_argument(call_.config, "save-model");
  if (file || !reads_model_file(call_)) {
    SavedSettings saved = kSettings.save(call_.config);
    saved.emplace_back("subject", text_argument(call_.config, "subject"));
    texts.model = with_settings(texts.model, saved);
  }
  if (file) {
    write_model_file(file.get(), texts.model);
  }
  remember_drawable(call_, "depth");
  session_.network().say_why_not(call_, kColorsDecide);
  return strokes_.deliver_with([&] {
    edited_.apply(tool_, texts, _("Background Effect"));
    return Results{texts.model};
  });
}

Results run(const Call& selected) {
  const Call call = with_strokes_on_any(selected);
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {  // a remembered file would be overwritten
    g_object_set(call.config, "save-model", nullptr, nullptr);
  }
  if (call.mode == GIMP_RUN_WITH_LAST_VALS) {
    recall_drawable(call, "depth", Recall::kInSameImage);
  }
  Job job(call);
  if (call.asks()) {
    job.ask();
  }
  return job.deliver();
}

}  // namespace

Procedure background_effect_procedure() {
  return {"plug-in-edgewise-background-effect", describe, run, Menu::kTop};
}

}  // namespace edgewise
