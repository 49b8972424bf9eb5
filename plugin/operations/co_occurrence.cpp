// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:co-occurrence smooths textures and keeps the boundaries between them.

#ifdef GEGL_PROPERTIES

// clang-format off
property_int (radius, _("Radius"), 7)
  description (_("How far each pixel looks for others to mix with. Larger values smooth coarser textures. On a 24 MP photo, start from 45."))
  value_range (1, 128)
  ui_gamma (2.0)
  ui_meta ("unit", "pixel-distance")

property_int (iterations, _("Iterations"), 3)
  description (_("How many times to smooth. More gives flatter textures."))
  value_range (1, 10)

property_int (clusters, _("Colors"), 32)
  description (_("How many colors to tell apart when learning. More keeps fainter boundaries, and is slower. A learned model brings its own."))
  value_range (2, 256)
  ui_gamma (2.0)

property_double (softness, _("Softness"), 0.4)
  description (_("How much similar colors share what is learned about them. Raise it if gradients show steps."))
  value_range (0.0, 4.0)
  ui_range (0.0, 2.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

property_double (selectivity, _("Selectivity"), 0.5)
  description (_("How strictly to keep to what was learned. Raise it if other things are smoothed too, and lower it if parts of the texture are missed."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

property_int (learn_radius, _("Learning radius"), 0)
  description (_("How near two colors must be to count as one texture. 0 follows the radius. A learned model brings its own."))
  value_range (0, 128)
  ui_meta ("automatic", "0")
  ui_gamma (2.0)
  ui_meta ("unit", "pixel-distance")

property_boolean (rolling, _("Learn again after each iteration"), FALSE)
  description (_("Each iteration works from the colors that the last one left. This keeps more edges, and is slower."))

property_string (model, _("Model"), "")
  description (_("A model from plug-in-edgewise-learn. If this is empty, the filter learns from its input."))
  ui_meta ("visible", "0")
// clang-format on

#else

#include <optional>
#include <string>

#include "filters/cooccurrence/learn.h"
#include "filters/cooccurrence/rolling.h"
#include "filters/cooccurrence/smoother.h"
#include "host/messages.h"
#include "image/tiling.h"
#include "model/saved_model.h"
#include "operations/shared/filter.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_co_occurrence
#define GEGL_OP_C_FILE "operations/co_occurrence.cpp"
#include <gegl-op.h>

namespace edgewise::cooccurrence {
namespace {

class CoOccurrence : public Filter {
 public:
  explicit CoOccurrence(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  Needs configure(const Sizes& sizes) override {
    smoother_.reset();
    const std::string_view text = o_.model != nullptr ? o_.model : "";
    given_ = text.empty() ? std::nullopt : std::optional(parse_co_occurrence_model(text));
    settings_ = {o_.radius, o_.iterations, as_stored(o_.softness), as_stored(o_.selectivity),
                 !given_ && suits_grid(sizes.input, o_.clusters)};
    learning_ = LearnSettings::following(o_.clusters, o_.learn_radius, o_.radius);
    rolling_ = o_.rolling != 0 && o_.iterations > 1;
    if (rolling_) {
      return {0, key_of(learning_.clusters, learning_.radius, o_.radius, o_.iterations, o_.softness,
                        o_.selectivity) += text};
    }
    rolled_.reset();
    return given_ ? Needs{reach(settings_, &*given_), ""}
                  : Needs{reach(settings_, nullptr), key_of(learning_.clusters, learning_.radius)};
  }

  void study(const Inputs& inputs, const Host& host) override {
    const Image& input = inputs.main;
    smoother_.reset();
    rolled_.reset();
    if (rolling_) {
      rolled_ = roll(input, given_ ? &*given_ : nullptr, learning_, settings_, host);
    } else {
      learned_ = learn(input, nullptr, learning_, host);
    }
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    const Image& input = inputs.main;
    const std::optional<Model>& model = given_ ? given_ : learned_;
    if (rolling_ || !model) {
      copy_pixels(rolled_ ? *rolled_ : input, output, area, host.parallel_for);
      return;
    }
    if (!smoother_) {
      smoother_.emplace(*model, settings_, input.format());
    }
    smoother_->run(input, output, area, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  Settings settings_;
  LearnSettings learning_;
  bool rolling_ = false;
  std::optional<Model> given_;
  std::optional<Model> learned_;  // stays empty if nothing is visible
  std::optional<Smoother> smoother_;
  std::unique_ptr<Image> rolled_;
};

}  // namespace
}  // namespace edgewise::cooccurrence

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:co-occurrence",
       .summary =
           _("Smooth textures and keep the boundaries between them, by learning which colors "
             "lie next to each other"),
       .menu = edgewise::Menu::kClassic,
       .menu_label = _("_Co-occurrence Filter..."),
       .create = edgewise::create_filter<edgewise::cooccurrence::CoOccurrence>});
}

#endif
