// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-smooth-texture grows a stroke or a patch to all of its texture, and calms or
// removes that. A texture that lies over the whole picture is lifted off it instead.

#include <array>
#include <cmath>
#include <string>

#include "base/error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "model/saved_model.h"
#include "network/weights.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/dialog/automatic_slider.h"
#include "procedures/learning/model_file.h"
#include "procedures/learning/network_notice.h"
#include "procedures/learning/overlay_session.h"
#include "procedures/learning/saved_settings.h"
#include "procedures/output/edited_filter.h"
#include "procedures/output/mask_output.h"
#include "procedures/preview/mask_view.h"
#include "procedures/procedures.h"
#include "procedures/strokes/strokes_argument.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"size", "amount", "keep-fine", "tolerance", "output-mode", "look"};
constexpr OperationSettings kSettings{"edgewise:smooth-texture", kProperties};
// A model carries these. A mask in place of the photo is nothing to start from.
constexpr std::array kSavedProperties{"size", "amount", "keep-fine", "tolerance", "look"};
constexpr OperationSettings kSaved{kSettings.operation, kSavedProperties};
constexpr std::array kLiftProperties{"pattern", "grain"};
constexpr OperationSettings kLift{"edgewise:lift-texture", kLiftProperties};
constexpr int kMaskMode = 1;  // of "output-mode"

constexpr const char* kBrushFirst =
    translatable("Brush over the texture. Edgewise then finds all of it.");
constexpr const char* kNotFound = translatable(
    "This model's texture is not in the layer. Raise the tolerance, or paint white on it.");
constexpr const char* kNoModel =
    translatable("There is no model to save. Select a patch of one texture.");
constexpr const char* kUnprotected = translatable("So people and things are not protected.");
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
  gimp_procedure_add_choice_argument(
      procedure, "method", _("Method"),
      _("A hedge or a cloth is a region of the picture. Paper, print dots and grain lie over all "
        "of it, and are lifted off."),
      gimp_choice_new_with_values(
          "region", static_cast<int>(Method::kRegion), _("Smooth its region"), nullptr, "lift",
          static_cast<int>(Method::kLift), _("Lift it off the whole picture"), nullptr, "auto",
          static_cast<int>(Method::kAuto), _("Automatic"), nullptr, nullptr),
      "region", G_PARAM_READWRITE);
  kLift.add_to(procedure);
  gimp_procedure_add_boolean_argument(
      procedure, "protect", _("_Protect people and things"),
      _("Keeps out the people, animals and things that no stroke touches. It needs the network."),
      FALSE, G_PARAM_READWRITE);
  add_region_arguments(procedure);
  gimp_procedure_add_string_return_value(
      procedure, "model", _("Model"),
      _("The text for the model property of edgewise:smooth-texture, or of edgewise:lift-texture"),
      "", G_PARAM_READWRITE);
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
        strokes_(call, StrokeMeaning::kAddAndTakeAway),
        operation_(call, kSettings),
        lifting_(call, kLift),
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

  [[nodiscard]] bool protects() const { return argument<gboolean>(call_.config, "protect") != 0; }
  [[nodiscard]] Method method() const;
  [[nodiscard]] bool lifts() const {
    return method() == Method::kAuto ? overlay_.lifts() : method() == Method::kLift;
  }

  TextureMarks marks(Layers& layers);
  Plan region_plan(const TextureMarks& all);
  Plan plan(Layers& layers);
  Results deliver_lifted(const std::string& model);
  GtkWidget* controls(Dialog& dialog, GtkWidget* size);
  void show_controls_of_method() const;
  const char* hint();

  const Call& call_;
  EditedFilter edited_;
  std::optional<KeptMarks> kept_;
  Strokes strokes_;
  TextureSession session_;
  OverlaySession overlay_;
  Operation operation_;
  Operation lifting_;
  Tool tool_;
  bool is_asking_ = false;
  bool offers_network_ = false;
  GtkWidget* of_region_ = nullptr;
  GtkWidget* of_lifting_ = nullptr;
};

// A filter that is corrected stays of its kind, and only a region can be selected.
Method Job::method() const {
  const auto chosen =
      static_cast<Method>(gimp_procedure_config_get_choice_id(call_.config, "method"));
  return chosen == Method::kAuto && (edited_ || !makes_filter()) ? Method::kRegion : chosen;
}

TextureMarks Job::marks(Layers& layers) {
  const bool must_lift = method() == Method::kLift;
  if (must_lift && !makes_filter()) {
    throw Error(
        translatable("A texture that lies over the whole picture has no region to select. Choose "
                     "another method or output."));
  }
  const bool continues = starts_from_filter() && kept_ && !must_lift;
  const KeptMarks kept = continues ? *kept_ : KeptMarks();
  TextureMarks marks{
      must_lift ? layers.pixels(call_.drawable, seen_by_new_filter(call_)) : edited_.input(layers),
      {call_, strokes_, layers, kept},
      {},
      {},
      {},
      kept};
  marks.network_attempt = session_.network().attempt();
  if (protects()) {
    marks.protecting = is_asking_ && session_.network().is_working()
                           ? TextureMarks::Protecting::kLater
                           : TextureMarks::Protecting::kYes;
  } else if (is_asking_ && offers_network_) {
    marks.protecting = TextureMarks::Protecting::kLater;  // which finds out what is missing
  }
  if (continues) {
    marks.given = edited_.texts();
  } else if (origin_of(call_) == Origin::kFile) {
    marks.given.model = read_model_file(file_argument(call_.config, "model-file").get());
  } else if (origin_of(call_) == Origin::kSource) {
    marks.source = training_sample_of(call_, layers);
  } else {
    marks.patch = layers.selected_part(call_.drawable);
  }
  return marks;
}

Plan Job::region_plan(const TextureMarks& all) {
  const auto learn = [this, all, may_lift = method() == Method::kAuto, tolerance = tolerance(),
                      asks = is_asking_,
                      without_marks = hint_without_marks()](const StopFlag* stop) {
    std::string model = session_.model(all, stop);
    if (asks && model.empty()) {
      session_.prepare(all.photo, stop);
      if (may_lift) {
        overlay_.prepare(all.photo, stop);
      }
      throw Error(without_marks);
    }
    if (asks && session_.finds_nothing(all, tolerance, stop)) {
      throw Error(kNotFound);
    }
    return model;
  };
  RunSpec run_spec{
      .photo = all.photo,
      .model_request = ModelRequest{std::to_string(tolerance()) + ' ' + all.key(), learn},
      .use = RunSpec::Use::kPreviewOnly};
  if (shows_mask()) {
    run_spec.shows = Shows::kMask;
    run_spec.values["output-mode"] = kMaskMode;
  }
  if (!makes_filter()) {
    run_spec.use = RunSpec::Use::kNewPixels;
  } else if (merges(call_) && !shows_mask()) {
    run_spec.use = RunSpec::Use::kPhotosPixels;
  }
  Plan plan = operation_.plan(run_spec);
  plan.start = [this, all, by_operation = plan.start, settings = settings(),
                tolerance = tolerance()](int factor, const StopFlag* stop) {
    const std::optional<Renderer> draft =
        factor > 1 ? session_.draft(all, settings, tolerance, factor, stop) : std::nullopt;
    return draft ? *draft : by_operation(factor, stop);
  };
  return plan;
}

Renderer everywhere(const Rect& place) {
  return renderer_of(place, data_format(), [](Image& output, const Rect& area) {
    write_opaque(std::array{Map(area, 1, 1)}, area, output);
  });
}

// Which of the two plans is carried out shows only once the marks are measured.
Plan Job::plan(Layers& layers) {
  if (makes_filter()) {
    check_can_filter(call_.drawable, merges(call_));
  }
  const TextureMarks all = marks(layers);
  Plan plan = region_plan(all);
  if (method() == Method::kRegion) {
    return plan;
  }
  const auto overlay = [this, all, method = method()](const StopFlag* stop) {
    return overlay_.model(all, method, stop);
  };
  const Plan lifted = lifting_.plan(
      {.photo = all.photo,
       .model_request =
           ModelRequest{
               text_argument(call_.config, "method") + all.steps.key() + all.key_without_strokes(),
               [overlay](const StopFlag* stop) { return overlay(stop).value_or(""); }},
       .use = merges(call_) ? RunSpec::Use::kPhotosPixels : RunSpec::Use::kPreviewOnly});
  plan.key += lifted.key;
  plan.start = [=, by_region = plan.start, is_mask = shows_mask()](int factor,
                                                                   const StopFlag* stop) {
    if (!overlay(stop)) {
      return by_region(factor, stop);
    }
    // A draft is too small to show such a texture, and so looks the same without it.
    const Pixels small = all.photo.reduced(factor);
    if (is_mask) {
      return everywhere(small.place());
    }
    return factor > 1 ? renderer_of(small) : lifted.start(factor, stop);
  };
  return plan;
}

GtkWidget* Job::controls(Dialog& dialog, GtkWidget* size) {
  GtkWidget* keep_fine = dialog.control("keep-fine");
  GtkWidget* look =
      Dialog::column({dialog.control("look"), dialog.control("amount"), size, keep_fine});
  of_region_ = Dialog::column(
      {look, dialog.control("tolerance"), dialog.control("protect"), region_controls(dialog)});
  of_lifting_ = dialog.controls({"pattern", "grain"});
  dialog.on_change([this] { show_controls_of_method(); });
  GtkWidget* filter = Dialog::column({edited_.controls(dialog)});
  for (GtkWidget* widget : {look, filter}) {
    dialog.enable_if(widget, [this] { return makes_filter(); });
  }
  dialog.enable_if(keep_fine, [this] { return settings().look <= grain::Look::kCalm; });
  GtkWidget* advanced =
      Dialog::column({origin_controls(dialog, call_), Strokes::layer_control(dialog),
                      dialog.file_chooser("save-model", GIMP_FILE_CHOOSER_ACTION_SAVE)});
  return Dialog::column({dialog.control("method"), of_region_, of_lifting_,
                         dialog.control("output"), strokes_.keep_control(dialog), filter,
                         Dialog::folded(_("_Advanced"), advanced)});
}

void Job::show_controls_of_method() const {
  gtk_widget_set_visible(of_region_, lifts() ? FALSE : TRUE);
  gtk_widget_set_visible(of_lifting_, lifts() ? TRUE : FALSE);
}

// Throws until something is marked.
const char* Job::hint() {
  show_controls_of_method();
  if (lifts()) {
    return _(
        "This texture lies over the whole picture, so it is lifted off. Judge it at full size. If "
        "it is a part of the picture, change the method.");
  }
  if (!strokes_.paint_state()->painting.pixels() && origin_of(call_) == Origin::kSelection &&
      !(edited_ && kept_) && !has_selection(call_.drawable)) {
    throw Error(hint_without_marks());
  }
  if (protects() && session_.network().is_working() && network::has_weights()) {
    return _("People and things are not protected in this picture yet. That comes in a moment.");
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
  g_object_set(call_.config, "output", "filter", "output-mode", "image", "method", "auto", nullptr);
  // An edited filter keeps what it has kept out.
  offers_network_ = !edited_ && !network::has_weights();
  g_object_set(call_.config, "protect", edited_ || offers_network_ ? FALSE : TRUE, nullptr);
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
      [this](const SavedSettings& saved) {
        kSaved.load(saved, call_.config);
        kLift.load(saved, call_.config);
      });
  GtkWidget* size = dialog.control("size");
  const auto show_size = [&, place = place_on_canvas(call_.drawable)] {
    const double measured = session_.measured_size();
    const double chosen =
        measured > 0 ? grain::automatic_size(settings().look, measured, place) : 0;
    show_chosen_value(size, static_cast<int>(std::ceil(chosen)));
  };
  NetworkNotice notice(dialog, session_.network(), kUnprotected,
                       [this] { return (protects() || offers_network_) && !lifts(); });
  const auto follow_network = [&] {
    const bool has_changed = notice.update();
    if (has_changed && offers_network_ && network::has_weights()) {
      offers_network_ = false;
      g_object_set(call_.config, "protect", TRUE, nullptr);
    }
    return has_changed;
  };
  tool_.ask(dialog,
            {.drawable = call_.drawable,
             .hint = _("Add what is missing, and take away what is too much. Then press OK."),
             .controls = Dialog::column({controls(dialog, size), notice.widget()}),
             .paint_state = strokes_.paint_state(),
             .check = [this] { return hint(); },
             .on_result = show_size,
             .is_stale = follow_network});
  is_asking_ = false;
}

Results Job::deliver_lifted(const std::string& model) {
  if (const Owned<GFile> file = file_argument(call_.config, "save-model")) {
    if (model.empty()) {
      throw Error(kNoModel);
    }
    write_model_file(file.get(), with_settings(model, kLift.save(call_.config)));
  }
  return strokes_.deliver_with([&] {
    apply_to_whole_drawable(call_, tool_, kLift, {model}, _("Lift Texture"));
    return Results{model};
  });
}

Results Job::deliver() {
  if (makes_filter()) {
    check_can_filter(call_.drawable, merges(call_));
  }
  const TextureMarks all = marks(tool_.layers());
  if (const std::optional<std::string> model = overlay_.model(all, method(), nullptr)) {
    return deliver_lifted(*model);
  }
  FilterTexts texts = session_.texts(all);
  const Owned<GFile> file = file_argument(call_.config, "save-model");
  if (texts.model.empty() && starts_from_filter() && !edited_.texts().model.empty()) {
    throw Error(kPhotoIsLost);
  }
  if (texts.model.empty() && (file || !makes_filter())) {
    throw Error(
        file ? kNoModel
             : translatable(
                   "Nothing of the layer is selected. Select a patch of the texture first."));
  }
  if (!texts.model.empty() && (file || origin_of(call_) != Origin::kFile)) {
    texts.model = with_settings(texts.model, kSaved.save(call_.config));
  }
  if (file) {
    write_model_file(file.get(), texts.model);
  }
  session_.network().say_why_not(call_, kUnprotected);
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
