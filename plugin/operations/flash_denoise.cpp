// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:flash-denoise joins the light of a photo without flash and the detail of one with it.

#ifdef GEGL_PROPERTIES

// clang-format off
property_int (radius, _("Radius"), 8)
  description (_("Raise it if blotches of noise are left."))
  value_range (1, 64)
  ui_gamma (1.5)
  ui_meta ("unit", "pixel-distance")

property_double (smoothing, _("Smoothing"), 0.015)
  description (_("Contrast below this in the flash photo counts as noise."))
  value_range (0.001, 10.0)
  ui_range (0.001, 0.2)
  ui_gamma (2.0)
  ui_steps (0.001, 0.01)
  ui_digits (3)

property_double (detail, _("Detail"), 0.3)
  description (_("How much more of the flash photo's fine texture to add."))
  value_range (0.0, 2.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

EDGEWISE_DEVICE_PROPERTY
// clang-format on

#else

#include "host/messages.h"
#include "operations/shared/compute_device.h"
#include "operations/shared/filter.h"
#include "tools/flash/flash.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_flash_denoise
#define GEGL_OP_C_FILE "operations/flash_denoise.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class FlashDenoise : public Filter {
 public:
  explicit FlashDenoise(GeglOperation* operation)
      : o_(*GEGL_PROPERTIES(operation)), device_(operation) {}

  Needs configure(const Sizes& /*sizes*/) override {
    settings_ = {o_.radius, o_.smoothing, o_.detail};
    const int block_side = device_.choose(o_.device);
    return {flash::reach(settings_), "", block_side};
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    device_.run_guided([&](const guided::Engine& engine) {
      flash::denoise({inputs.main, inputs.aux, output}, area, settings_, engine, host.parallel_for);
    });
  }

 private:
  const GeglProperties& o_;
  flash::Settings settings_;
  ComputeDevice device_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:flash-denoise",
       .title = _("Flash Denoise"),
       .summary = _("Clean a noisy photo with the detail of a flash photo of the same scene"),
       .create = edgewise::create_filter<edgewise::FlashDenoise>,
       .aux_label = _("Flash photo"),
       .aux_help = _("The same view, taken with flash")});
}

#endif
