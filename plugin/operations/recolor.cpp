// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:recolor spreads the colours of a few strokes over the regions that they lie on.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_recolor_mode)
  enum_value (kModeColor, "color", N_("The color, with the photo's shading"))
  enum_value (kModeValue, "value", N_("The flat value, as for a depth map"))
enum_end (EdgewiseRecolorMode)

property_enum (mode, _("Spread"), EdgewiseRecolorMode, edgewise_recolor_mode, kModeColor)
  description (_("What each region takes from its stroke."))

property_boolean (keep_background, _("Leave the background as it is"), FALSE)
  description (_("What reaches the border and has no stroke stays unchanged. With strokes of one color, it always does."))
// clang-format on

#else

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/scribble/results.h"
#include "tools/scribble/spreading.h"
#include "tools/scribble/stroke_reading.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_recolor
#define GEGL_OP_C_FILE "operations/recolor.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class Recolor : public Filter {
 public:
  explicit Recolor(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.input = formats.aux = formats.output = in_color(formats.input);
  }

  Needs configure(const Sizes& /*sizes*/) override {
    return {0, key_of(o_.mode, o_.keep_background)};
  }

  void study(const Inputs& inputs, const Host& host) override {
    scribble::Pyramid photo(inputs.main, host.parallel_for);
    const auto paint = o_.mode == kModeValue ? scribble::Paint::kValue : scribble::Paint::kColor;
    const scribble::StrokeReading reading(inputs.main, *inputs.aux, scribble::StrokeKind::kColors,
                                          host.parallel_for);
    const auto [seeds, colors] =
        read_paint_seeds(*reading.solid(inputs.main, *inputs.aux), reading.kept_ground(),
                         photo.factor(), paint, o_.keep_background != 0, host.parallel_for);
    const Labels labels = spread(photo, seeds, false, host.parallel_for);
    result_ = std::make_unique<scribble::Recoloring>(std::move(photo.levels[0]), labels, colors,
                                                     paint, inputs.main.space());
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    result_->write(inputs.main, output, area, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  std::unique_ptr<scribble::Recoloring> result_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:recolor",
       .title = _("Scribble Colors"),
       .summary = _("Spread the colors of a few strokes over their regions, and keep the shading"),
       .create = edgewise::create_filter<edgewise::Recolor>,
       .aux_label = _("Strokes"),
       .aux_help = _("A stroke of its new color on each region")});
}

#endif
