// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:bilateral averages each pixel with its neighbours of similar colour.

#ifdef GEGL_PROPERTIES

// clang-format off
property_double (spatial_sigma, _("Size"), 3.0)
  description (_("How far colors are averaged: the standard deviation in pixels. On a 24 MP photo, start from 15."))
  value_range (0.1, 100.0)
  ui_range (0.5, 100.0)
  ui_gamma (2.5)
  ui_steps (0.5, 5.0)
  ui_digits (1)
  ui_meta ("unit", "pixel-distance")

property_double (range_sigma, _("Color tolerance"), 8.0)
  description (_("Colors closer than this are averaged, and edges well above it stay. 100 is the step from black to white."))
  value_range (0.1, 1000.0)
  ui_range (0.5, 50.0)
  ui_gamma (1.5)
  ui_steps (0.5, 5.0)
  ui_digits (2)

property_int (iterations, _("Iterations"), 1)
  description (_("More iterations give flatter areas and crisper edges."))
  value_range (1, 10)
// clang-format on

#else

#include <memory>

#include "filters/bilateral/smoother.h"
#include "host/messages.h"
#include "image/tiling.h"
#include "operations/shared/filter.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_bilateral
#define GEGL_OP_C_FILE "operations/bilateral.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class Bilateral : public Filter {
 public:
  explicit Bilateral(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  Needs configure(const Sizes& /*sizes*/) override {
    settings_ = {as_stored(o_.spatial_sigma), as_stored(o_.range_sigma), o_.iterations};
    if (bilateral::reach(settings_) > bilateral::kMaxReachOfBlock) {
      return {0, key_of(o_.spatial_sigma, o_.range_sigma, o_.iterations)};
    }
    whole_.reset();
    return {bilateral::reach(settings_), ""};
  }

  void study(const Inputs& inputs, const Host& host) override {
    whole_.reset();
    whole_ = bilateral::smooth_whole(inputs.main, settings_, host);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    if (whole_) {
      copy_pixels(*whole_, output, area, host.parallel_for);
    } else {
      bilateral::smooth(inputs.main, output, area, settings_, host.parallel_for);
    }
  }

 private:
  const GeglProperties& o_;
  bilateral::Settings settings_;
  std::unique_ptr<Image> whole_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(GEGL_OPERATION_CLASS(klass),
                          {.name = "edgewise:bilateral",
                           .summary = _("Average each pixel with its neighbors of similar color"),
                           .menu = edgewise::Menu::kClassic,
                           .menu_label = _("_Bilateral Filter..."),
                           .create = edgewise::create_filter<edgewise::Bilateral>});
}

#endif
