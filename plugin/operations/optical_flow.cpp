// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:optical-flow finds where each pixel moves between two frames.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_flow_output)
  enum_value (kOutputColor, "color", N_("Color wheel"))
  enum_value (kOutputVectors, "vectors", N_("Vectors"))
enum_end (EdgewiseFlowOutput)

property_int (max_motion, _("Largest motion"), 24)
  description (_("How far anything moves between the frames."))
  value_range (1, 1024)
  ui_range (1, 512)
  ui_gamma (2.0)
  ui_meta ("unit", "pixel-distance")

property_enum (output_mode, _("Output"), EdgewiseFlowOutput, edgewise_flow_output, kOutputColor)
  description (_("On the wheel, hue shows the direction and saturation the speed. Vectors are in pixels: rightwards in red, downwards in green."))
// clang-format on

#else

#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/motion/color_wheel.h"
#include "tools/motion/flow.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_optical_flow
#define GEGL_OP_C_FILE "operations/optical_flow.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class OpticalFlow : public Filter {
 public:
  explicit OpticalFlow(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats = {formats.input, formats.input,
               babl_format(o_.output_mode == kOutputColor ? "R'G'B'A float" : "RGBA float")};
  }

  Needs configure(const Sizes& /*sizes*/) override { return {0, key_of(o_.max_motion)}; }

  void study(const Inputs& inputs, const Host& host) override {
    flow_ = std::make_unique<Upsampler>(
        motion::find_flow(inputs.main, *inputs.aux, o_.max_motion, host));
    fast_ = motion::fast_speed(*flow_);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    flow_->for_each_tile(inputs.main, area, host.parallel_for,
                         [&](const Rect& tile, std::vector<Map>& maps) {
                           maps.emplace_back(tile, 1, 0);
                           if (o_.output_mode == kOutputColor) {
                             motion::color_by_wheel(maps, fast_);
                           }
                           write_opaque(maps, tile, output);
                         });
  }

 private:
  const GeglProperties& o_;
  std::unique_ptr<Upsampler> flow_;
  float fast_ = 1;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(GEGL_OPERATION_CLASS(klass),
                          {.name = "edgewise:optical-flow",
                           .title = _("Optical Flow"),
                           .summary = _("Find where each pixel moves between two frames"),
                           .create = edgewise::create_filter<edgewise::OpticalFlow>,
                           .aux_label = _("Next frame"),
                           .aux_help = _("The same scene a moment later"),
                           .aux_layout = edgewise::AuxLayout::kSameSize});
}

#endif
