// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-smooth-texture grows the selection to all of its texture, and removes that.

#include <array>
#include <cmath>
#include <string>

#include "error.h"
#include "grain/learning.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "image/maps.h"
#include "procedures/procedures.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/model_file.h"
#include "procedures/shared/model_origin.h"
#include "procedures/shared/strokes.h"
#include "procedures/shared/strokes_argument.h"
#include "procedures/shared/texture_marks.h"
#include "region/model_text.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"size", "amount", "keep-fine", "tolerance", "output-mode", "look"};
constexpr OperationSettings kSettings{"edgewise:smooth-texture", kProperties};
// Less than usual, because finding the region takes half of the time that a stroke may take.
constexpr double kDraftMegapixels = 0.25;

// From another layer, within its selection. Without one it is a swatch, and all of it counts.
std::string learn_from_source(const Teacher& source, const ParallelFor& parallel_for) {
  const region::StudyCopy copy(source.pixels.image(), parallel_for);
  region::Marks marks = texture_marks(source.pixels, source.part, {}, parallel_for);
  if (!source.part) {
    marks.patch = Map(copy.pixels.area(), 1, 1);
  }
  return region::format_model(grain::learn(copy, marks, nullptr, parallel_for));
}

// `given` is a model from elsewhere, or else empty. An empty result stands for every texture.
std::string learn_from_marks(const region::StudyCopy& copy, const region::Marks& marks,
                             bool has_patch, const std::string& given,
                             const ParallelFor& parallel_for) {
  const bool has_strokes = mean_of(values_of(marks.white)) + mean_of(values_of(marks.black)) > 0;
  if (!has_strokes && (!has_patch || grain::marks_everything(copy, marks))) {
    return given;
  }
  const std::optional<region::Model> earlier =
      given.empty() ? std::nullopt : region::parse_model(given);
  return region::format_model(
      grain::learn(copy, marks, earlier ? &*earlier : nullptr, parallel_for));
}

Lesson lesson_of(const Call& call, Layers& layers, const Pixels& strokes, StudyCopies& copies) {
  const Origin origin = origin_of(call);
  const std::string file = origin == Origin::kFile
                               ? read_model_file(file_argument(call.config, "model-file").get())
                               : "";
  const Teacher source = origin == Origin::kSource ? teacher_of(call, layers) : Teacher{};
  // A model from elsewhere takes the selection's place.
  const auto patch =
      origin == Origin::kSelection ? layers.selected_part(call.drawable) : std::nullopt;
  // A dialog studies the photo before the first stroke, which then shows sooner.
  const Pixels photo = patch || strokes || call.asks()
                           ? layers.pixels(call.drawable, seen_by_new_filter(call))
                           : Pixels();
  return {source.key() + '/' + photo.key() + (patch ? patch->key() : "") + strokes.key() + file,
          [=, &copies](const StopFlag* stop) {
            const ParallelFor parallel_for = gegl_host(nullptr, stop).parallel_for;
            const std::string given =
                source.pixels ? learn_from_source(source, parallel_for) : file;
            return photo ? learn_from_marks(copies.of(photo, parallel_for),
                                            texture_marks(photo, patch, strokes, parallel_for),
                                            patch.has_value(), given, parallel_for)
                         : given;
          }};
}

// 0 unless it was measured on this layer.
double grain_size(const Call& call, const std::string& text) {
  const bool is_own = origin_of(call) == Origin::kSelection && !text.empty();
  const std::optional<region::Model> model = is_own ? region::parse_model(text) : std::nullopt;
  return model ? model->grain.size : 0;
}

// Lets the slider show the measured size until the user moves it. The filter then gets 0 again, so
// that repeating it on another photo measures that one.
class SizeSlider {
 public:
  explicit SizeSlider(GimpProcedureConfig* config) : config_(config) {}

  void show(double measured) {
    const auto size = argument<double>(config_, "size");
    const double rounded = std::round(10 * measured) / 10;
    if ((size == 0 || size == shown_) && size != rounded) {
      g_object_set(config_, "size", rounded, nullptr);
    }
    shown_ = rounded;
  }

  [[nodiscard]] bool is_measured() const { return argument<double>(config_, "size") == shown_; }

 private:
  GimpProcedureConfig* config_;
  double shown_ = 0;
};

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
  gimp_procedure_add_string_return_value(
      procedure, "model", _("Model"),
      _("The text for the model property of edgewise:smooth-texture"), "", G_PARAM_READWRITE);
}

void ask(const Call& call, Tool& tool, Strokes& strokes, SizeSlider& slider) {
  g_object_set(call.config, "size", 0.0, nullptr);  // the last one was for another texture
  Dialog dialog(call, kSettings.operation);
  GtkWidget* advanced =
      Dialog::column({origin_controls(dialog, call), Strokes::layer_control(dialog),
                      dialog.file_chooser("save-model", GIMP_FILE_CHOOSER_ACTION_SAVE)});
  const auto hint = [&] {
    const bool is_marked = strokes.easel()->painting.pixels() || has_selection(call.drawable) ||
                           origin_of(call) != Origin::kSelection;
    return is_marked
               ? nullptr
               : _("Brush over the texture to smooth. Until then, every texture is smoothed.");
  };
  tool.ask(dialog,
           {.drawable = call.drawable,
            .hint = _("Add what is missing, and take away what is too much. Then press OK."),
            .controls = Dialog::column(
                {dialog.controls({"amount", "size", "keep-fine", "tolerance", "output-mode"}),
                 strokes.keep_control(dialog), merge_control(dialog, call),
                 Dialog::folded(_("_Advanced"), advanced)}),
            .easel = strokes.easel(),
            .check = hint,
            .on_result = [&](const canvas::Result& result) {
              slider.show(grain_size(call, result.model));
            }});
  if (slider.is_measured()) {
    g_object_set(call.config, "size", 0.0, nullptr);
  }
}

Results run(const Call& selected) {
  // A layer's mask is smoothed itself, where other tools with strokes would turn to its layer.
  const Call call = gimp_item_is_layer_mask(GIMP_ITEM(selected.drawable)) != 0
                        ? selected
                        : with_strokes(selected);
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {  // a remembered file would be overwritten
    g_object_set(call.config, "save-model", nullptr, nullptr);
  }
  Strokes strokes(call, Marks::kAddAndTakeAway);
  StudyCopies copies;
  SizeSlider slider(call.config);
  Operation operation(call, kSettings);
  const auto lesson = [&](Layers& layers) {
    return lesson_of(call, layers, strokes.get(layers), copies);
  };
  Tool tool([&](Layers& layers) {
    Recipe recipe = filter_recipe(call, layers, lesson(layers));
    if (slider.is_measured()) {
      recipe.values["size"] = 0.0;
    }
    Plan plan = operation.plan(recipe);
    plan.draft_megapixels = kDraftMegapixels;
    return plan;
  });
  recall_drawable(call, "source", Recall::kInAnyImage);
  if (call.asks()) {
    check_can_filter(call.drawable, false);
    ask(call, tool, strokes, slider);
  }
  check_can_filter(call.drawable, merges(call));
  const std::string model = operation.model(lesson(tool.layers()));
  if (const Owned<GFile> file = file_argument(call.config, "save-model")) {
    if (model.empty()) {
      throw Error(translatable("There is no model to save. Select a patch of one texture."));
    }
    write_model_file(file.get(), model);
  }
  return strokes.deliver_with([&] {
    apply_to_whole_drawable(call, tool, kSettings, model, _("Smooth Texture"));
    return Results{model};
  });
}

}  // namespace

Procedure smooth_texture_procedure() {
  return {"plug-in-edgewise-smooth-texture", describe, run, Menu::kMainJob};
}

}  // namespace edgewise
