// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:jpeg-repair measures the damage of JPEG compression, and removes as much as there is.

#ifdef GEGL_PROPERTIES

// clang-format off
property_double (amount, _("Amount"), 1.0)
  description (_("1 comes nearest to the original. More is smoother, and less keeps more grain. A photo that shows no compression stays as it is."))
  value_range (0.0, 4.0)
  ui_range (0.0, 2.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
// clang-format on

#else

#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/jpeg/repair.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_jpeg_repair
#define GEGL_OP_C_FILE "operations/jpeg_repair.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class JpegRepair : public Filter {
 public:
  explicit JpegRepair(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  Needs configure(const Sizes& /*sizes*/) override {
    return {jpeg::kLongestRepairReach, "compression"};
  }

  void study(const Inputs& inputs, const Host& host) override {
    compression_ = jpeg::measure_compression(inputs.main, host.parallel_for);
  }

  [[nodiscard]] bool found_nothing() const override { return !compression_; }

  [[nodiscard]] const char* why_nothing() const override {
    return _(
        "No traces of JPEG compression show. If the picture was scaled or toned since, try "
        "Clean Up JPEG by a Set Strength, under Tools ▸ GEGL Operation.");
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    jpeg::clean(inputs.main, output, area, jpeg::steps_for(compression_, as_stored(o_.amount)),
                host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  std::optional<jpeg::Compression> compression_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:jpeg-repair",
       .summary = _("Measure the damage of JPEG compression, and remove as much as there is"),
       .menu = edgewise::Menu::kRestore,
       .menu_label = _("Clean Up _JPEG..."),
       .create = edgewise::create_filter<edgewise::JpegRepair>});
}

#endif
