// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:detail strengthens or softens detail, and leaves edges as they are.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_detail_base)
  enum_value (kBaseMedian, "weighted-median", N_("Weighted median"))
  enum_value (kBaseMode, "weighted-mode", N_("Weighted mode"))
  enum_value (kBaseGuided, "guided", N_("Guided filter"))
  enum_value (kBaseBilateral, "bilateral", N_("Bilateral filter"))
enum_end (EdgewiseDetailBase)

property_double (amount, _("Amount"), 1.0)
  description (_("1 doubles faint detail. Negative values soften it, and -1 removes it."))
  value_range (-1.0, 10.0)
  ui_range (-1.0, 4.0)
  ui_steps (0.1, 0.5)
  ui_digits (2)

property_int (radius, _("Radius"), 12)
  description (_("The size of the largest detail that changes. On a 24 MP photo, start from 40."))
  value_range (1, 64)
  ui_gamma (1.5)
  ui_meta ("unit", "pixel-distance")

property_double (smoothing, _("Edge threshold"), 0.1)
  description (_("Contrast below this is detail. Edges well above it stay as they are. 1 is the step from black to white."))
  value_range (0.001, 10.0)
  ui_range (0.01, 0.5)
  ui_gamma (2.0)
  ui_steps (0.005, 0.05)
  ui_digits (3)

property_enum (base, _("Base filter"), EdgewiseDetailBase, edgewise_detail_base, kBaseMedian)
  description (_("What tells detail from edges. The median has the least halo, and the guided filter is the fastest."))

property_boolean (spare_noise, _("Leave noise alone"), FALSE)
  description (_("Measures the photo's noise in its calmest places, and changes only the detail that stands out from it."))
// clang-format on

#else

#include "tools/detail/detail.h"

#include <optional>

#include "host/messages.h"
#include "operations/shared/filter.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_detail
#define GEGL_OP_C_FILE "operations/detail.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class Detail : public Filter {
 public:
  explicit Detail(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  Needs configure(const Sizes& /*sizes*/) override {
    settings_ = {as_stored(o_.amount), o_.radius, as_stored(o_.smoothing),
                 static_cast<detail::Base>(o_.base)};
    if (o_.spare_noise != 0) {
      return {detail::reach(settings_) + detail::Noise::kReach, "range and noise"};
    }
    return {detail::reach(settings_), settings_.needs_range() ? "range" : ""};
  }

  void study(const Inputs& inputs, const Host& host) override {
    range_ = measure_range(inputs.main, host.parallel_for);
    if (o_.spare_noise != 0) {
      noise_.emplace(inputs.main, host.parallel_for);
    }
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    settings_.spared = o_.spare_noise != 0 && noise_ ? &*noise_ : nullptr;
    detail::enhance(inputs.main, output, area, settings_, range_, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  detail::Settings settings_;
  ValueRange range_;
  std::optional<detail::Noise> noise_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(GEGL_OPERATION_CLASS(klass),
                          {.name = "edgewise:detail",
                           .summary = _("Strengthen or soften detail, without halos at edges"),
                           .menu = edgewise::Menu::kStylize,
                           .menu_label = _("Enhance _Detail..."),
                           .create = edgewise::create_filter<edgewise::Detail>});
}

#endif
