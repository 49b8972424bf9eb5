// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-smooth-texture grows the selection to all of its texture, and removes that.

#include <array>
#include <cmath>
#include <string>
#include <tuple>

#include "error.h"
#include "grain/learning.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "procedures/procedures.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/model_file.h"
#include "procedures/shared/model_origin.h"
#include "procedures/shared/strokes_argument.h"
#include "region/model_text.h"
#include "scribble/seeds.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"size", "amount", "keep-fine", "tolerance", "output-mode"};
constexpr OperationSettings kSettings{"edgewise:smooth-texture", kProperties};

struct Texture {
  std::string model;  // empty for every texture
  double size = 0;    // if it was measured on the layer itself
};

Map read_selection(GimpDrawable* drawable, const ParallelFor& parallel_for) {
  return region::read_patch(selection_over(drawable), bounds_of_selection(drawable), parallel_for);
}

// Gives whether there are any.
bool read_strokes(const DrawablePixels& strokes, GimpDrawable* photo, region::Marks& marks,
                  const ParallelFor& parallel_for) {
  const BufferImage over_photo(strokes.on_canvas(), place_on_canvas(photo), strokes.format());
  const Labels labels = scribble::read_reduced_marks(
      over_photo, region::study_factor(over_photo.bounds()), parallel_for);
  marks.white = where_is(labels, scribble::kObject);
  marks.black = where_is(labels, scribble::kBackground);
  return has_label(labels, scribble::kObject) || has_label(labels, scribble::kBackground);
}

// From another layer, within its selection. Without one it is a swatch, and all of it counts.
std::string learn_from_source(const DrawablePixels& source) {
  const ParallelFor parallel_for = gegl_host(source.format()).parallel_for;
  const region::StudyCopy copy(source.image(), parallel_for);
  region::Marks marks(copy.pixels.area());
  marks.patch = has_selection(source.drawable()) ? read_selection(source.drawable(), parallel_for)
                                                 : Map(copy.pixels.area(), 1, 1);
  return region::format_model(grain::learn(copy, marks, nullptr, parallel_for));
}

// From the layer itself. `given` is a model from elsewhere, which takes the selection's place.
Texture learn_from_layer(const Call& call, Tool& tool, const std::string& given) {
  const bool has_patch = given.empty() && has_selection(call.drawable);
  GimpDrawable* strokes = drawable_argument(call, "scribbles");
  if (!has_patch && strokes == nullptr) {
    return {given};
  }
  const DrawablePixels& pixels = tool.pixels(call.drawable, seen_by_new_filter(call));
  const ParallelFor parallel_for = gegl_host(pixels.format()).parallel_for;
  const region::StudyCopy copy(pixels.image(), parallel_for);
  region::Marks marks(copy.pixels.area());
  if (has_patch) {
    marks.patch = read_selection(call.drawable, parallel_for);
  }
  const bool has_strokes =
      strokes != nullptr && read_strokes(tool.pixels(strokes), call.drawable, marks, parallel_for);
  if (!has_strokes && (!has_patch || grain::marks_everything(copy, marks))) {
    return {given};
  }
  const std::optional<region::Model> earlier =
      given.empty() ? std::nullopt : region::parse_model(given);
  const region::Model model =
      grain::learn(copy, marks, earlier ? &*earlier : nullptr, parallel_for);
  return {region::format_model(model), model.grain.size};
}

// Keeps the last texture, because the preview asks again after every change.
class Textures {
 public:
  const Texture& get(const Call& call, Tool& tool) {
    const Origin origin = origin_of(call);
    std::string given = origin == Origin::kFile
                            ? read_model_file(file_argument(call.config, "model-file").get())
                            : "";
    const DrawablePixels* teacher = origin == Origin::kFile ? nullptr : &teacher_of(call, tool);
    const Lesson lesson{origin, given, teacher, drawable_argument(call, "scribbles"),
                        tool.generation()};
    if (lesson != lesson_) {
      if (origin == Origin::kSource) {
        given = learn_from_source(*teacher);
      }
      texture_ = learn_from_layer(call, tool, given);
      lesson_ = lesson;
    }
    return texture_;
  }

 private:
  using Lesson = std::tuple<Origin, std::string, const DrawablePixels*, GimpDrawable*, int>;
  std::optional<Lesson> lesson_;
  Texture texture_;
};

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
      procedure, _("Find all of the selected texture, and smooth it"),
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

void ask(const Call& call, Tool& tool) {
  g_object_set(call.config, "size", 0.0, nullptr);  // the last one was for another texture
  Dialog dialog(call, kSettings.operation);
  GtkWidget* merge = dialog.control("merge");
  dialog.enable_if(merge, [&] { return gimp_item_is_layer(GIMP_ITEM(call.drawable)) != 0; });
  GtkWidget* save = dialog.file_chooser("save-model", GIMP_FILE_CHOOSER_ACTION_SAVE);
  tool.ask(
      dialog, call.drawable, Tool::Shows::kPicture,
      _("The selected texture is smoothed wherever it is found. With nothing selected, every "
        "texture is."),
      Dialog::column(
          {dialog.controls({"amount", "size", "keep-fine", "tolerance", "output-mode"}),
           strokes_controls(dialog, call),
           Dialog::folded(_("_Advanced"), Dialog::column({origin_controls(dialog, call), save})),
           merge, dialog.status_line()}));
}

Results run(const Call& selected) {
  // A layer's mask is smoothed itself, where other tools with strokes would turn to its layer.
  const Call call = gimp_item_is_layer_mask(GIMP_ITEM(selected.drawable)) != 0
                        ? selected
                        : with_strokes(selected);
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {  // a remembered file would be overwritten
    g_object_set(call.config, "save-model", nullptr, nullptr);
  }
  Textures textures;
  SizeSlider slider(call.config);
  Tool tool(call, kSettings, [&](Tool& self) {
    check_can_filter(call.drawable, merges(call));
    const Texture& texture = textures.get(call, self);
    slider.show(texture.size);
    gegl_node_set(self.node(), "model", texture.model.c_str(), nullptr);
    return Tool::Pads{call.drawable, nullptr, seen_by_new_filter(call)};
  });
  recall_drawable(call, "source", Recall::kInAnyImage);
  if (call.asks()) {
    check_can_filter(call.drawable, false);
    ask(call, tool);
    if (slider.is_measured()) {
      g_object_set(call.config, "size", 0.0, nullptr);
    }
  }
  check_can_filter(call.drawable, merges(call));
  const std::string& model = textures.get(call, tool).model;
  if (const Owned<GFile> file = file_argument(call.config, "save-model")) {
    if (model.empty()) {
      throw Error(translatable("There is no model to save. Select a patch of one texture."));
    }
    write_model_file(file.get(), model);
  }
  apply_to_whole_drawable(call, kSettings, model, _("Smooth Texture"));
  return {model};
}

}  // namespace

Procedure smooth_texture_procedure() { return {"plug-in-edgewise-smooth-texture", describe, run}; }

}  // namespace edgewise
