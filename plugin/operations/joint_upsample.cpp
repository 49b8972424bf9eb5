// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:joint-upsample enlarges a small map or image to the size and the edges of a guide.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_upsample_method)
  enum_value (kMethodGuided, "guided", N_("Guided filter"))
  enum_value (kMethodMedian, "median", N_("Weighted median"))
  enum_value (kMethodMode, "mode", N_("Weighted mode"))
enum_end (EdgewiseUpsampleMethod)

property_enum (method, _("Method"), EdgewiseUpsampleMethod, edgewise_upsample_method, kMethodMode)
  description (_("The mode gives the crispest depth and flat colors. The guided filter suits soft masks and tints."))

property_double (radius, _("Radius"), 1.25)
  description (_("How far an edge may move, in pixels of the small layer. More also removes more noise."))
  value_range (0.1, 8.0)
  ui_steps (0.25, 1.0)
  ui_digits (2)

property_double (smoothing, _("Smoothing"), 0.03)
  description (_("Contrast below this in the guide is ignored."))
  value_range (0.001, 10.0)
  ui_range (0.001, 0.2)
  ui_gamma (2.0)
  ui_steps (0.001, 0.01)
  ui_digits (3)

EDGEWISE_DEVICE_PROPERTY
// clang-format on

#else

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/compute_device.h"
#include "operations/shared/filter.h"
#include "tools/upsampling/upsampling.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_joint_upsample
#define GEGL_OP_C_FILE "operations/joint_upsample.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class JointUpsample : public Filter {
 public:
  explicit JointUpsample(GeglOperation* operation)
      : o_(*GEGL_PROPERTIES(operation)), device_(operation) {}

  void choose(Formats& formats, const Babl* stored) const override {
    if (is_grey(stored)) {
      formats.input = formats.output = format_as_stored(stored, 1);
    }
  }

  Needs configure(const Sizes& sizes) override {
    settings_ = {static_cast<upsampling::Method>(o_.method), o_.radius, o_.smoothing};
    const int block_side = device_.choose(o_.device);
    return {sizes.input.empty() ? 0 : upsampling::reach(settings_, sizes.input, sizes.output),
            "ranges", block_side};
  }

  void study(const Inputs& inputs, const Host& host) override {
    ranges_ = {measure_range(inputs.main, host.parallel_for),
               measure_range(*inputs.aux, host.parallel_for)};
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    device_.run_guided([&](const guided::Engine& engine) {
      upsampling::enlarge({inputs.main, inputs.aux, output}, area, settings_, ranges_, engine,
                          host.parallel_for);
    });
  }

 private:
  const GeglProperties& o_;
  upsampling::Settings settings_;
  median::Ranges ranges_;
  ComputeDevice device_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:joint-upsample",
       .title = _("Joint Upsample"),
       .summary =
           _("Enlarge a small depth map, mask or color layer to the size and the edges of a guide"),
       .create = edgewise::create_filter<edgewise::JointUpsample>,
       .aux_label = _("Guide"),
       .aux_help = _("The image at full size"),
       .aux_layout = edgewise::AuxLayout::kSetsSize});
}

#endif
