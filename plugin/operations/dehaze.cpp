// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:dehaze removes haze, fog and smog.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_dehaze_output)
  enum_value (kOutputImage, "image", N_("The clear image"))
  enum_value (kOutputHazeMap, "haze-map", N_("A map of the haze"))
enum_end (EdgewiseDehazeOutput)

property_double (strength, _("Strength"), 1.0)
  description (_("1 removes most of the haze, and leaves a clear photo nearly alone. More also clears thin haze."))
  value_range (0.0, 2.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

property_int (radius, _("Radius"), 0)
  description (_("How far to look for a dark spot that shows how thick the haze is. Raise it if bright objects turn too dark. 0 follows the size of the layer."))
  value_range (0, 500)
  ui_meta ("automatic", "0")
  ui_range (0, 200)
  ui_gamma (2.0)
  ui_meta ("unit", "pixel-distance")

property_boolean (partly_hazy, _("Partly hazy"), FALSE)
  description (_("Clear a hazy distance even if most of the photo is clear. Large pale things can turn darker."))

property_enum (output_mode, _("Output"), EdgewiseDehazeOutput, edgewise_dehaze_output, kOutputImage)
  description (_("The map is white where the haze is thick. It can serve as a rough depth map."))

EDGEWISE_DEVICE_PROPERTY
// clang-format on

#else

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/compute_device.h"
#include "operations/shared/filter.h"
#include "tools/haze/haze.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_dehaze
#define GEGL_OP_C_FILE "operations/dehaze.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class Dehaze : public Filter {
 public:
  explicit Dehaze(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)), device_(operation) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.output = o_.output_mode == kOutputHazeMap ? data_format() : formats.output;
  }

  Needs configure(const Sizes& /*sizes*/) override {
    device_.choose(o_.device);
    return {0, key_of(o_.radius, o_.partly_hazy, o_.device)};
  }

  void study(const Inputs& inputs, const Host& host) override {
    device_.run_guided([&](const guided::Engine& engine) {
      estimate_ = haze::estimate(inputs.main, *describe_format(working_format(nullptr)).space,
                                 {o_.radius, o_.partly_hazy != 0}, engine, host.parallel_for);
    });
  }

  [[nodiscard]] bool found_nothing() const override {
    constexpr float kFaintest = 2.0F / 255;  // of white
    const float share =
        haze::share_removed(estimate_, std::max(static_cast<float>(o_.strength), 1.0F));
    return o_.output_mode == kOutputImage && o_.strength > 0 &&
           share * estimate_.ceiling < kFaintest;
  }

  // A selection is no remedy: GIMP's dialog gives a filter the whole layer.
  [[nodiscard]] const char* why_nothing() const override {
    return o_.partly_hazy != 0 ? _("This picture seems clear. If a small part is hazy, copy that "
                                   "to a layer of its own.")
                               : _("This picture seems clear. For a thin haze, raise Strength. If "
                                   "only the distance has some, turn on Partly hazy.");
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    (o_.output_mode == kOutputHazeMap ? haze::draw_map : haze::remove)(
        inputs.main, output, area, estimate_, as_stored(o_.strength), host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  haze::Estimate estimate_;
  ComputeDevice device_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(GEGL_OPERATION_CLASS(klass),
                          {.name = "edgewise:dehaze",
                           .summary = _("Remove haze, fog and smog"),
                           .menu = edgewise::Menu::kRestore,
                           .menu_label = _("Remove _Haze..."),
                           .create = edgewise::create_filter<edgewise::Dehaze>});
}

#endif
