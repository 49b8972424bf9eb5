// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:lift-texture takes paper, print dots or grain off the picture that lies under them.

#ifdef GEGL_PROPERTIES
// clang-format off

enum_start (edgewise_lift_texture_output)
  enum_value (kLiftOutputImage, "image", N_("Image"))
  enum_value (kLiftOutputRemoved, "removed", N_("What was removed"))
enum_end (EdgewiseLiftTextureOutput)

property_double (pattern, _("Pattern"), 1.0)
  description (_("How much of a regular pattern goes, such as honeycomb paper, canvas or print dots."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

property_double (grain, _("Irregular grain"), 1.0)
  description (_("How much of the irregular part goes, such as the tooth of paper, film grain or noise. Lower it if the picture looks too smooth."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

property_enum (output_mode, _("Show"), EdgewiseLiftTextureOutput, edgewise_lift_texture_output, kLiftOutputImage)
  description (_("The result, or what was removed, over middle gray. That should show no picture."))

property_string (model, _("Model"), "")
  description (_("A model from plug-in-edgewise-smooth-texture, with the method that lifts. If this is empty, the filter finds its own sample of the texture."))
  ui_meta ("visible", "0")

// clang-format on
#else

#include <memory>
#include <optional>
#include <string>

#include "host/messages.h"
#include "model/saved_model.h"
#include "operations/shared/filter.h"
#include "tools/lift/lifter.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_lift_texture
#define GEGL_OP_C_FILE "operations/lift_texture.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class LiftTexture : public Filter {
 public:
  explicit LiftTexture(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  Needs configure(const Sizes& /*sizes*/) override {
    const std::string text = o_.model != nullptr ? o_.model : "";
    model_ = text.empty() ? std::nullopt : std::optional(parse_overlay_model(text));
    settings_ = {static_cast<float>(o_.pattern), static_cast<float>(o_.grain),
                 o_.output_mode == kLiftOutputRemoved};
    return {lift::Lifter::kReach, "texture " + text};
  }

  void study(const Inputs& inputs, const Host& host) override {
    lifter_.reset();
    lifter_ =
        std::make_unique<lift::Lifter>(inputs.main, model_ ? &*model_ : nullptr, host.parallel_for);
  }

  [[nodiscard]] bool found_nothing() const override {
    return lifter_->found_nothing() && !settings_.shows_removed;
  }

  [[nodiscard]] const char* why_nothing() const override {
    return _(
        "No paper, print dots or grain lie over all of this picture. Crop to one print, or brush a "
        "patch in Smooth Selected Texture.");
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    lifter_->run(inputs.main, output, area, settings_, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  std::optional<lift::Model> model_;
  lift::Settings settings_;
  std::unique_ptr<lift::Lifter> lifter_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:lift-texture",
       .summary =
           _("Take honeycomb paper, canvas, halftone dots, film grain or noise off a picture"),
       .menu = edgewise::Menu::kRestore,
       .menu_label = _("_Lift Paper, Dots and Grain..."),
       .create = edgewise::create_filter<edgewise::LiftTexture>});
}

#endif
