// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:smooth-texture calms or removes one texture, or all of them, and keeps shading and
// outlines.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_smooth_texture_output)
  enum_value (kTextureOutputImage, "image", N_("Image"))
  enum_value (kTextureOutputMask, "mask", N_("Mask of the texture"))
enum_end (EdgewiseSmoothTextureOutput)

enum_start (edgewise_smooth_texture_look)
  enum_value (kLookRemove, "remove", N_("Remove the texture"))
  enum_value (kLookCalm, "calm", N_("Calm the texture"))
  enum_value (kLookEven, "even", N_("Even out creases"))
  enum_value (kLookColor, "color", N_("Even out the color"))
enum_end (EdgewiseSmoothTextureLook)

property_enum (look, _("Look"), EdgewiseSmoothTextureLook, edgewise_smooth_texture_look, kLookRemove)
  description (_("Remove leaves only the shading. Calm turns the texture down, and keeps its grain. Evening out takes away creases and blotches, or bands of color such as moiré."))
  ui_meta ("sensitive", "output-mode {image}")

property_double (amount, _("Amount"), 1.0)
  description (_("1 gives the full look, 0 keeps the texture, and a negative value strengthens it."))
  value_range (-2.0, 1.0)
  ui_range (-1.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "output-mode {image}")

property_double (size, _("Size"), 0.0)
  description (_("The coarsest detail to remove. Raise it if blotches stay, and lower it if shapes look flat. 0 measures the grain."))
  value_range (0.0, 1000.0)
  ui_range (0.0, 250.0)
  ui_gamma (2.0)
  ui_steps (1.0, 10.0)
  ui_digits (1)
  ui_meta ("unit", "pixel-distance")
  ui_meta ("automatic", "0")

property_double (keep_fine, _("Keep fine detail"), 0.0)
  description (_("Puts back the finest detail, such as the weave of cloth."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "output-mode {image}")

property_double (tolerance, _("Tolerance"), 0.5)
  description (_("Raise it if parts of the texture are missed, and lower it if other things are smoothed too."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

property_enum (output_mode, _("Show"), EdgewiseSmoothTextureOutput, edgewise_smooth_texture_output, kTextureOutputImage)
  description (_("The result, or a mask that is white where the texture was found."))

property_string (model, _("Model"), "")
  description (_("A model from plug-in-edgewise-smooth-texture. If this is empty, every texture is smoothed."))
  ui_meta ("visible", "0")

property_string (strokes, _("Strokes"), "")
  description (_("What was marked to learn the model, kept for corrections. With strokes in it, the filter acts only on the model's own photo."))
  ui_meta ("visible", "0")
// clang-format on

#else

#include <memory>
#include <optional>
#include <string>

#include "base/error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "model/saved_model.h"
#include "operations/shared/filter.h"
#include "tools/grain/smoother.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_smooth_texture
#define GEGL_OP_C_FILE "operations/smooth_texture.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class SmoothTexture : public Filter {
 public:
  explicit SmoothTexture(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.output = o_.output_mode == kTextureOutputMask ? data_format() : formats.output;
  }

  Needs configure(const Sizes& sizes) override {
    const std::string_view text = o_.model != nullptr ? o_.model : "";
    model_ = text.empty() ? std::nullopt : parse_texture_model(text);
    settings_ = {as_stored(o_.size), static_cast<float>(o_.amount),
                 static_cast<float>(o_.keep_fine), o_.output_mode == kTextureOutputMask,
                 static_cast<grain::Look>(o_.look)};
    return {grain::Smoother::reach(sizes.input), (key_of(o_.tolerance) += text) += marks()};
  }

  void study(const Inputs& inputs, const Host& host) override {
    smoother_.reset();
    smoother_ = std::make_unique<grain::Smoother>(inputs.main, model_ ? &*model_ : nullptr,
                                                  as_stored(o_.tolerance), host);
    // Statistics would find the texture, but not what a stroke has taken away.
    const grain::SearchOutcome finding = smoother_->finding();
    if (!marks().empty() &&
        (finding == grain::SearchOutcome::kNothing ||
         (finding == grain::SearchOutcome::kOtherPhoto && parse_marks(marks()).has_strokes()))) {
      throw Error(translatable(
          "The layer no longer shows the photo on which the texture was marked. Choose Smooth "
          "Selected Texture, and brush over it again."));
    }
  }

  [[nodiscard]] bool found_nothing() const override {
    return smoother_->finding() == grain::SearchOutcome::kNothing && !settings_.shows_mask;
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    smoother_->run(inputs.main, output, area, settings_, host.parallel_for);
  }

 private:
  [[nodiscard]] std::string_view marks() const { return o_.strokes != nullptr ? o_.strokes : ""; }

  const GeglProperties& o_;
  std::optional<region::Model> model_;
  grain::Settings settings_;
  std::unique_ptr<grain::Smoother> smoother_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:smooth-texture",
       .summary =
           _("Remove textures, such as the grain of paper, and keep shading, lines and edges"),
       .menu = edgewise::Menu::kStylize,
       .menu_label = _("Smooth _All Textures..."),
       .create = edgewise::create_filter<edgewise::SmoothTexture>});
}

#endif
