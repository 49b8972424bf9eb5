// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:texture-filter flattens fine texture and keeps edges between colours.

#ifdef GEGL_PROPERTIES

// clang-format off
property_double (threshold, _("Threshold"), 30.0)
  description (_("Colors that differ from those around them by less than this count as texture. The scale is 0 to 255."))
  value_range (0.0, 255.0)
  ui_range (0.0, 100.0)
  ui_steps (1.0, 5.0)
  ui_digits (1)

property_int (window_long, _("Window length"), 8)
  description (_("The long side of the windows that look for texture. Larger windows flatten coarser texture, and are slower. On a 24 MP photo, start from 24."))
  value_range (1, 32)
  ui_meta ("unit", "pixel-distance")

property_int (window_short, _("Window width"), 4)
  description (_("The short side of the windows. Narrow windows reach closer to edges. Start from half of the length."))
  value_range (1, 32)
  ui_meta ("unit", "pixel-distance")

property_double (pre_blur, _("Pre-blur"), 0.5)
  description (_("Blurs the image that is tested for texture, so that single odd pixels are flattened too."))
  value_range (0.0, 3.0)
  ui_steps (0.1, 0.5)
  ui_digits (2)

EDGEWISE_DEVICE_PROPERTY

property_double (despeckle, _("Remove specks"), 0.0)
  description (_("Removes the single specks that fur and gravel leave, and keeps whiskers whole. Try 1."))
  value_range (0.0, 1.0)
  ui_steps (0.1, 0.25)
  ui_digits (2)
// clang-format on

#else

#include "filters/texture/smoother.h"
#include "host/messages.h"
#include "opencl/engines.h"
#include "operations/shared/compute_device.h"
#include "operations/shared/filter.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_texture_filter
#define GEGL_OP_C_FILE "operations/texture_filter.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class TextureFilter : public Filter {
 public:
  explicit TextureFilter(GeglOperation* operation)
      : o_(*GEGL_PROPERTIES(operation)), device_(operation, Kernels::kTexture) {}

  Needs configure(const Sizes& /*sizes*/) override {
    settings_ = {as_stored(o_.threshold), o_.window_long, o_.window_short, as_stored(o_.pre_blur),
                 as_stored(o_.despeckle)};
    const int block_side = device_.choose(o_.device);
    return {texture::reach(settings_), "", block_side};
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    device_.run([&](opencl::Device* device) {
      const auto on_device = device != nullptr ? opencl::make_texture_engine(*device) : nullptr;
      texture::smooth(inputs.main, output, area, settings_,
                      on_device ? *on_device : texture::cpu_engine(), host.parallel_for);
    });
  }

 private:
  const GeglProperties& o_;
  texture::Settings settings_;
  ComputeDevice device_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:texture-filter",
       .summary = _("Flatten fine texture and noise, and keep edges between colors"),
       .menu = edgewise::Menu::kClassic,
       .menu_label = _("_Texture Filter..."),
       .create = edgewise::create_filter<edgewise::TextureFilter>});
}

#endif
