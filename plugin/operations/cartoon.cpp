// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:cartoon turns a photo into flat colours with dark outlines.

#ifdef GEGL_PROPERTIES

// clang-format off
property_double (scale, _("Scale"), 1.0)
  description (_("Enlarges the whole effect. Try 1 for every 1000 pixels of the photo's longer side."))
  value_range (0.25, 10.0)
  ui_steps (0.25, 1.0)
  ui_digits (2)

property_double (spatial_sigma, _("Smoothing size"), 3.0)
  description (_("How far colors are averaged, in pixels at scale 1."))
  value_range (0.1, 10.0)
  ui_steps (0.1, 1.0)
  ui_digits (1)

property_double (range_sigma, _("Color tolerance"), 4.25)
  description (_("Colors closer than this merge. 100 is the step from black to white."))
  value_range (0.1, 100.0)
  ui_range (1.0, 20.0)
  ui_steps (0.25, 1.0)
  ui_digits (2)

property_int (iterations, _("Flatness"), 4)
  description (_("How many times the colors are smoothed."))
  value_range (0, 10)

property_int (edge_iterations, _("Line cleanness"), 2)
  description (_("How many times the photo is smoothed before lines are found. More gives fewer stray lines."))
  value_range (0, 10)

property_double (edge_sigma, _("Line width"), 1.0)
  description (_("How wide the lines are, in pixels at scale 1."))
  value_range (0.1, 5.0)
  ui_range (0.5, 3.0)
  ui_steps (0.1, 0.5)
  ui_digits (2)

property_double (edge_sensitivity, _("Line sensitivity"), 0.98)
  description (_("Nearer to 1, fainter edges get a line. 0 draws none."))
  value_range (0.0, 1.0)
  ui_range (0.9, 1.0)
  ui_steps (0.002, 0.01)
  ui_digits (3)

property_double (edge_sharpness, _("Line hardness"), 2.0)
  description (_("Low values give soft, gray lines, and high ones hard, black lines."))
  value_range (0.0, 100.0)
  ui_range (0.0, 10.0)
  ui_steps (0.1, 1.0)
  ui_digits (2)

property_int (levels, _("Shades"), 8)
  description (_("The number of steps of lightness."))
  value_range (1, 100)
  ui_range (2, 20)

property_double (level_sharpness, _("Shade hardness"), 1.0)
  description (_("How abruptly one shade changes to the next."))
  value_range (0.0, 100.0)
  ui_range (0.2, 10.0)
  ui_gamma (2.0)
  ui_steps (0.1, 1.0)
  ui_digits (2)
// clang-format on

#else

#include "cartoon/cartoon.h"

#include <memory>

#include "host/messages.h"
#include "image/tiling.h"
#include "operations/shared/filter.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_cartoon
#define GEGL_OP_C_FILE "operations/cartoon.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class Cartoon : public Filter {
 public:
  explicit Cartoon(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  Needs configure(const Sizes& /*sizes*/) override {
    const double scale = as_stored(o_.scale);
    settings_ = {
        .colors = {scale * as_stored(o_.spatial_sigma), as_stored(o_.range_sigma), o_.iterations},
        .edge_iterations = o_.edge_iterations,
        .edge_sigma = scale * as_stored(o_.edge_sigma),
        .edge_sensitivity = o_.edge_sensitivity,
        .edge_sharpness = o_.edge_sharpness,
        .levels = o_.levels,
        .level_sharpness = o_.level_sharpness};
    if (cartoon::reach(settings_) > bilateral::kMaxReachOfBlock) {
      return {0, key_of(o_.scale, o_.spatial_sigma, o_.range_sigma, o_.iterations,
                        o_.edge_iterations, o_.edge_sigma, o_.edge_sensitivity, o_.edge_sharpness,
                        o_.levels, o_.level_sharpness)};
    }
    whole_.reset();
    return {cartoon::reach(settings_), ""};
  }

  void study(const Inputs& inputs, const Host& host) override {
    whole_.reset();
    whole_ = cartoon::draw_whole(inputs.main, settings_, host);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    if (whole_) {
      copy_pixels(*whole_, output, area, host.parallel_for);
    } else {
      cartoon::draw(inputs.main, output, area, settings_, host.parallel_for);
    }
  }

 private:
  const GeglProperties& o_;
  cartoon::Settings settings_;
  std::unique_ptr<Image> whole_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:cartoon",
       .summary = _("Turn a photo into flat colors and shades with dark outlines"),
       .menu = edgewise::Menu::kArtistic,
       .menu_label = _("_Cartoon Drawing..."),
       .create = edgewise::create_filter<edgewise::Cartoon>});
}

#endif
