// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:background-effect blurs or greys all but a learned subject.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_background_effect)
  enum_value (kEffectBlur, "blur", N_("Soft blur"))
  enum_value (kEffectDesaturate, "desaturate", N_("Turn gray"))
  enum_value (kEffectWeights, "weights", N_("Show the subject's mask"))
  enum_value (kEffectLens, "lens", N_("Lens blur"))
enum_end (EdgewiseBackgroundEffect)

property_enum (effect, _("Effect"), EdgewiseBackgroundEffect, edgewise_background_effect, kEffectBlur)
  description (_("What happens to the background."))

property_int (radius, _("Radius"), 12)
  description (_("How far the background is blurred. On a 24 MP photo, start from 60."))
  value_range (1, 200)
  ui_gamma (2.0)
  ui_meta ("unit", "pixel-distance")
  ui_meta ("sensitive", "effect {blur, lens}")

property_double (strength, _("Strength"), 1.0)
  description (_("How much of the effect the background gets."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "! effect {weights}")

property_string (model, _("Model"), "")
  description (_("A model of a subject and its background, from plug-in-edgewise-background-effect."))
  ui_meta ("visible", "0")

property_string (strokes, _("Strokes"), "")
  description (_("What was painted to learn the model, kept for corrections. It has no effect on the result."))
  ui_meta ("visible", "0")

property_double (grain, _("Grain"), 0.0)
  description (_("How much of the photo's own grain the blurred part gets back, so that it does not look pasted."))
  value_range (0.0, 2.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "effect {blur, lens}")
// clang-format on

#else

#include "tools/subject/background_effect.h"

#include "base/error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "model/saved_model.h"
#include "operations/shared/filter.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_background_effect
#define GEGL_OP_C_FILE "operations/background_effect.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class BackgroundEffect : public Filter {
 public:
  explicit BackgroundEffect(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.output = o_.effect == kEffectWeights ? data_format() : formats.output;
  }

  Needs configure(const Sizes& sizes) override {
    if (o_.model == nullptr || *o_.model == '\0') {
      throw Error(translatable(
          "It needs a model. Select the subject, and choose Blur or Gray the Background."));
    }
    settings_ = {static_cast<subject::Effect>(o_.effect), o_.radius, as_stored(o_.strength),
                 as_stored(o_.grain)};
    return {subject::reach(settings_, sizes.input), key_of(settings_.grain > 0) + o_.model};
  }

  void study(const Inputs& inputs, const Host& host) override {
    subject_ = subject::find(inputs.main, parse_subject_model(o_.model), host.parallel_for);
    grain_ = settings_.grain > 0
                 ? std::make_unique<subject::PhotoGrain>(inputs.main, subject_, host.parallel_for)
                 : nullptr;
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    treat_background(inputs.main, output, area, subject_, grain_.get(), settings_,
                     host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  subject::EffectSettings settings_;
  subject::Found subject_;
  std::unique_ptr<subject::PhotoGrain> grain_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:background-effect",
       .title = _("Blur or Gray the Background"),
       .summary = _("Blur the background or turn it gray, and keep the subject as it is"),
       .create = edgewise::create_filter<edgewise::BackgroundEffect>});
}

#endif
