// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:stereo-depth makes a depth map from the two views of a stereo pair.

#ifdef GEGL_PROPERTIES

// clang-format off
property_int (max_disparity, _("Largest shift"), 64)
  description (_("How far the nearest object lies further left in the right view. That shift becomes white."))
  value_range (1, 4096)
  ui_range (1, 1024)
  ui_gamma (2.0)
  ui_meta ("unit", "pixel-distance")

property_int (min_disparity, _("Smallest shift"), 0)
  description (_("The shift of the farthest object, which becomes black. It is negative if the views are aligned on something nearer."))
  value_range (-4096, 4095)
  ui_range (-256, 256)
  ui_meta ("unit", "pixel-distance")
// clang-format on

#else

#include "base/error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/motion/stereo.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_stereo_depth
#define GEGL_OP_C_FILE "operations/stereo_depth.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class StereoDepth : public Filter {
 public:
  explicit StereoDepth(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats = {formats.input, formats.input, data_format()};
  }

  Needs configure(const Sizes& /*sizes*/) override {
    if (o_.min_disparity >= o_.max_disparity) {
      throw Error(translatable("The smallest shift must be below the largest."));
    }
    return {0, key_of(o_.min_disparity, o_.max_disparity)};
  }

  void study(const Inputs& inputs, const Host& host) override {
    depth_ = std::make_unique<Upsampler>(
        motion::find_depth(inputs.main, *inputs.aux, {o_.min_disparity, o_.max_disparity}, host));
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    depth_->for_each_tile(
        inputs.main, area, host.parallel_for,
        [&](const Rect& tile, std::vector<Map>& depth) { write_opaque(depth, tile, output); });
  }

 private:
  const GeglProperties& o_;
  std::unique_ptr<Upsampler> depth_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:stereo-depth",
       .title = _("Stereo Disparity"),
       .summary = _("Make a depth map from the left and the right view of a scene"),
       .create = edgewise::create_filter<edgewise::StereoDepth>,
       .aux_label = _("Right view"),
       .aux_help = _("The same scene from a little to the right"),
       .aux_layout = edgewise::AuxLayout::kSameSize});
}

#endif
