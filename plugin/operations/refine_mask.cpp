// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:refine-mask turns a rough mask into a soft matte that follows the photo.

#ifdef GEGL_PROPERTIES

// clang-format off
property_int (radius, _("Radius"), 32)
  description (_("How far from the rough edge to look for the true one. 0 finds that out, at any size of photo, and also looks for hair where the mask is gray."))
  value_range (0, 200)
  ui_meta ("automatic", "0")
  ui_gamma (1.5)
  ui_meta ("unit", "pixel-distance")

property_double (smoothing, _("Smoothing"), 0.004)
  description (_("The mask ignores contrast below this. Raise it if the edge picks up noise. It is not used at radius 0."))
  value_range (0.001, 10.0)
  ui_range (0.001, 0.2)
  ui_gamma (2.0)
  ui_steps (0.001, 0.01)
  ui_digits (3)

property_double (contrast, _("Contrast"), 0.08)
  description (_("Clears faint leaks and hardens the edge. 1 gives a hard mask."))
  value_range (0.0, 1.0)
  ui_steps (0.02, 0.1)
  ui_digits (2)

property_double (shift_edge, _("Shift edge"), 0.0)
  description (_("Moves the soft edge outwards, or below 0 inwards, which removes a fringe of the background."))
  value_range (-1.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

EDGEWISE_DEVICE_PROPERTY
// clang-format on

#else

#include <optional>

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/compute_device.h"
#include "operations/shared/filter.h"
#include "tools/matte/feathering.h"
#include "tools/matte/measured_matte.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_refine_mask
#define GEGL_OP_C_FILE "operations/refine_mask.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class RefineMask : public Filter {
 public:
  explicit RefineMask(GeglOperation* operation)
      : o_(*GEGL_PROPERTIES(operation)), device_(operation) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.input = formats.output = data_format();
  }

  Needs configure(const Sizes& /*sizes*/) override {
    settings_ = {o_.radius, o_.smoothing, o_.contrast, o_.shift_edge};
    const int block_side = device_.choose(o_.device);
    return settings_.radius == 0 ? Needs{0, "measured"}
                                 : Needs{matte::reach(settings_), "", block_side};
  }

  void study(const Inputs& inputs, const Host& host) override {
    measured_.emplace(inputs.main, *inputs.aux, host.parallel_for);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    if (settings_.radius == 0 && measured_) {
      measured_->write(inputs.main, *inputs.aux, output, area,
                       {settings_.contrast, settings_.shift}, host.parallel_for);
      return;
    }
    device_.run_guided([&](const guided::Engine& engine) {
      matte::refine({inputs.main, inputs.aux, output}, area, settings_, engine, host.parallel_for);
    });
  }

 private:
  const GeglProperties& o_;
  matte::Settings settings_;
  std::optional<matte::MeasuredMatte> measured_;
  ComputeDevice device_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:refine-mask",
       .title = _("Refine Mask"),
       .summary = _("Turn a rough mask into a soft matte that follows hair and fur"),
       .create = edgewise::create_filter<edgewise::RefineMask>,
       .aux_label = _("Photo"),
       .aux_help = _("The image that the mask belongs to")});
}

#endif
