// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-smooth-texture grows a stroke or a patch to all of its texture, and calms or
// removes that.

#include <array>
#include <cmath>
#include <string>

#include "base/error.h"
#include "host/messages.h"
#include "procedures/preview/mask_view.h"
#include "procedures/procedures.h"
#include "procedures/dialog/automatic_slider.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/output/edited_filter.h"
#include "procedures/output/mask_output.h"
#include "procedures/learning/model_file.h"
#include "procedures/learning/saved_settings.h"
#include "procedures/strokes/strokes_argument.h"
#include "procedures/learning/texture_session.h"
#include "tools/subject/model.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"size", "amount", "keep-fine", "tolerance", "output-mode", "look"};
constexpr OperationSettings kSettings{"edgewise:smooth-texture", kProperties};
// A model carries these. A mask in place of the photo is nothing to start from.
constexpr std::array kSavedProperties{"size", "amount", "keep-fine", "tolerance", "look"};
constexpr OperationSettings kSaved{kSettings.operation, kSavedProperties};
constexpr int kMaskMode = 1;  // of "output-mode"

constexpr const char* kBrushFirst =
    translatable("Brush over the texture. Edgewise then finds all of it.");
constexpr const char* kNotFound = translatable(
    "This model's texture is not in the layer. Raise the tolerance, or paint white on it.");
constexpr const char* kPhotoIsLost = translatable(
    "The layer no longer shows the photo on which the texture was marked. Brush over it again.");

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Smooth _Selected Texture..."));
  gimp_procedure_set_documentation(
      procedure, _("Brush over a texture or select a patch, and all of it is smoothed"),
      _("Learns from the selection, from another drawable or from a model file, and adds a filter "
        "that removes that texture from the whole layer. The selection stays as it is."),
      nullptr);
  add_origin_arguments(procedure);
  add_merge_argument(procedure);
  add_strokes_argument(procedure,
                       _("A layer on which white adds to the texture, and black takes away"));
  add_model_file_argument(procedure, _("Where to save the model, for other photos"), "save-model",
                          _("Save _model as"));
  kSettings.add_to(procedure);
  add_update_argument(procedure);
  gimp_procedure_add_choice_argument(
      procedure, "output", _("Output to"),
      _("A filter changes the texture. The other two only mark where it is, for any other tool."),
      gimp_choice_new_with_values("filter", 0, _("A filter"), nullptr, "selection", 1,
                                  _("The selection"), nullptr, "mask", 2, _("The layer's mask"),
                                  nullptr, nullptr),
      "filter", G_PARAM_READWRITE);
  add_region_arguments(procedure);
  gimp_procedure_add_string_return_value(
      procedure, "model", _("Model"),
      _("The text for the model property of edgewise:smooth-texture"), "", G_PARAM_READWRITE);
}

// With no marks at all, a script's filter smooths every texture, and so has no model.
bool is_unmarked_script(const Call& call) {
  return call.mode == GIMP_RUN_NONINTERACTIVE && origin_of(call) == Origin::kSelection &&
         !has_selection(call.drawable) && drawable_argument(call, kStrokesArgument) == nullptr;
}

class Job {
 public:
  explicit Job(const Call& call)
      : call_(call),
        edited_(call, kSettings, is_unmarked_script(call)),
        strokes_(call, Marks::kAddAndTakeAway),
        operation_(call, kSettings),
        tool_([this](Layers& layers) { return plan(layers); }) {
    if (edited_) {
      guarded([&] { kept_ = kept_texture_marks(edited_.texts(), edited_.input(tool_.layers())); },
              [](const char*) {});  // a damaged filter is as good as lost
    }
  }

  void ask();
  Results deliver();

 private:
  [[nodiscard]] bool makes_filter() const {
    return text_argument(call_.config, "output") == "filter";
  }
  [[nodiscard]] bool shows_mask() const {
    return !makes_filter() || (is_asking_ && shows_region(call_.config));
  }
  [[nodiscard]] bool starts_from_filter() const {
    return edited_ && origin_of(call_) == Origin::kSelection;
  }
  [[nodiscard]] const char* hint_without_marks() const {
    return starts_from_filter() && !kept_ ? kPhotoIsLost : kBrushFirst;
  }

  [[nodiscard]] double tolerance() const { return argument<double>(call_.config, "tolerance"); }
  [[nodiscard]] grain::Settings settings() const {
    return {argument<double>(call_.config, "size"),
            static_cast<float>(argument<double>(call_.config, "amount")),
            static_cast<float>(argument<double>(call_.config, "keep-fine")), shows_mask(),
            static_cast<grain::Look>(gimp_procedure_config_get_choice_id(call_.config, "look"))};
  }

  TextureMarks marks(Layers& layers);
  Plan plan(Layers& layers);
  GtkWidget* controls(Dialog& dialog, GtkWidget* size);
  const char* hint();

  const Call& call_;
  EditedFilter edited_;
  std::optional<KeptMarks> kept_;
  Strokes strokes_;
  TextureSession session_;
  Operation operation_;
  Tool tool_;
  bool is_asking_ = false;
};

TextureMarks Job::marks(Layers& layers) {
  const bool continues = starts_from_filter() && kept_;
  const KeptMarks kept = continues ? *kept_ : KeptMarks();
  TextureMarks marks{edited_.input(layers), {call_, strokes_, layers, kept}, {}, {}, {}, kept};
  if (continues) {
    marks.given = edited_.texts();
  } else if (origin_of(call_) == Origin::kFile) {
    marks.given.model = read_model_file(file_argument(call_.config, "model-file").get());
  } else if (origin_of(call_) == Origin::kSource) {
    marks.source = teacher_of(call_, layers);
  } else {
    marks.patch = layers.selected_part(call_.drawable);
  }
  return marks;
}

Plan Job::plan(Layers& layers) {
  if (makes_filter()) {
    check_can_filter(call_.drawable, merges(call_));
  }
  const TextureMarks all = marks(layers);
  const auto learn = [this, all, tolerance = tolerance(), asks = is_asking_,
                      without_marks = hint_without_marks()](const StopFlag* stop) {
    std::string model = session_.model(all, stop);
    if (asks && model.empty()) {
      session_.prepare(all.photo, stop);
      throw Error(without_marks);
    }
    if (asks && session_.finds_nothing(all, tolerance, stop)) {
      throw Error(kNotFound);
    }
    return model;
  };
  Recipe recipe{.photo = all.photo,
                .lesson = Lesson{std::to_string(tolerance()) + ' ' + all.steps.key() +
                                     all.key_without_strokes(),
                                 learn},
                .use = Recipe::Use::kPreviewOnly};
  if (shows_mask()) {
    recipe.shows = Shows::kMask;
    recipe.values["output-mode"] = kMaskMode;
  }
  if (!makes_filter()) {
    recipe.use = Recipe::Use::kNewPixels;
  } else if (merges(call_) && !shows_mask()) {
    recipe.use = Recipe::Use::kPhotosPixels;
  }
  Plan plan = operation_.plan(recipe);
  plan.start = [this, all, by_operation = plan.start, settings = settings(),
                tolerance = tolerance()](int factor, const StopFlag* stop) {
    const std::optional<Renderer> draft =
        factor > 1 ? session_.draft(all, settings, tolerance, factor, stop) : std::nullopt;
    return draft ? *draft : by_operation(factor, stop);
  };
  return plan;
}

GtkWidget* Job::controls(Dialog& dialog, GtkWidget* size) {
  GtkWidget* keep_fine = dialog.control("keep-fine");
  GtkWidget* look =
      Dialog::column({dialog.control("look"), dialog.control("amount"), size, keep_fine});
  GtkWidget* filter = Dialog::column({edited_.controls(dialog)});
  for (GtkWidget* widget : {look, filter}) {
    dialog.enable_if(widget, [this] { return makes_filter(); });
  }
  dialog.enable_if(keep_fine, [this] { return settings().look <= grain::Look::kCalm; });
  GtkWidget* advanced =
      Dialog::column({origin_controls(dialog, call_), Strokes::layer_control(dialog),
                      dialog.file_chooser("save-model", GIMP_FILE_CHOOSER_ACTION_SAVE)});
  return Dialog::column({look, dialog.control("tolerance"), region_controls(dialog),
                         dialog.control("output"), strokes_.keep_control(dialog), filter,
                         Dialog::folded(_("_Advanced"), advanced)});
}

// Throws until something is marked.
const char* Job::hint() {
  if (!strokes_.easel()->painting.pixels() && origin_of(call_) == Origin::kSelection &&
      !(edited_ && kept_) && !has_selection(call_.drawable)) {
    throw Error(hint_without_marks());
  }
  if (!makes_filter()) {
    return nullptr;
  }
  if (settings().look == grain::Look::kColor && gimp_drawable_is_gray(call_.drawable) != 0) {
    return _("A gray layer has no color to even out. Choose another look.");
  }
  return edited_.hint();
}

void Job::ask() {
  check_can_filter(call_.drawable, false);
  g_object_set(call_.config, "output", "filter", "output-mode", "image", nullptr);
  if (!edited_) {
    g_object_set(call_.config, "size", 0.0, nullptr);  // the last one was for another texture
    if (settings().look == grain::Look::kRemove) {     // the default is for scripts
      g_object_set(call_.config, "look", "calm", nullptr);
    }
  }
  is_asking_ = true;
  Dialog dialog(call_, kSettings.operation);
  on_model_file(
      dialog, [this] { return origin_of(call_) == Origin::kFile; },
      [this](const SavedSettings& saved) { kSaved.load(saved, call_.config); });
  GtkWidget* size = dialog.control("size");
  const auto show_size = [&, place = place_on_canvas(call_.drawable)] {
    const double measured = session_.measured_size();
    const double chosen =
        measured > 0 ? grain::automatic_size(settings().look, measured, place) : 0;
    show_chosen_value(size, static_cast<int>(std::ceil(chosen)));
  };
  tool_.ask(dialog,
            {.drawable = call_.drawable,
             .hint = _("Add what is missing, and take away what is too much. Then press OK."),
             .controls = controls(dialog, size),
             .easel = strokes_.easel(),
             .check = [this] { return hint(); },
             .on_result = show_size});
  is_asking_ = false;
}

Results Job::deliver() {
  if (makes_filter()) {
    check_can_filter(call_.drawable, merges(call_));
  }
  const TextureMarks all = marks(tool_.layers());
  FilterTexts texts = session_.texts(all);
  const Owned<GFile> file = file_argument(call_.config, "save-model");
  if (texts.model.empty() && starts_from_filter() && !edited_.texts().model.empty()) {
    throw Error(kPhotoIsLost);
  }
  if (texts.model.empty() && (file || !makes_filter())) {
    throw Error(
        file ? translatable("There is no model to save. Select a patch of one texture.")
             : translatable(
                   "Nothing of the layer is selected. Select a patch of the texture first."));
  }
  if (file || origin_of(call_) != Origin::kFile) {
    texts.model = subject::with_settings(texts.model, kSaved.save(call_.config));
  }
  if (file) {
    write_model_file(file.get(), texts.model);
  }
  // A script that tries a swatch on many layers expects some to lack it.
  const bool expects_misses = call_.mode == GIMP_RUN_NONINTERACTIVE && all.source.pixels;
  if (!expects_misses && session_.finds_nothing(all, tolerance(), nullptr)) {
    gimp_message(_(kNotFound));
  }
  return strokes_.deliver_with([&] {
    if (makes_filter()) {
      edited_.apply(tool_, texts, _("Smooth Texture"));
    } else {
      deliver_mask(call_, tool_, text_argument(call_.config, "output"));
    }
    return Results{texts.model};
  });
}

Results run(const Call& selected) {
  const Call call = with_strokes_on_any(selected);
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {  // a remembered file would be overwritten
    g_object_set(call.config, "save-model", nullptr, nullptr);
  }
  recall_drawable(call, "source", Recall::kInAnyImage);
  Job job(call);
  if (call.asks()) {
    job.ask();
  }
  return job.deliver();
}

}  // namespace

Procedure smooth_texture_procedure() {
  return {"plug-in-edgewise-smooth-texture", describe, run, Menu::kMainJob};
}

}  // namespace edgewise
