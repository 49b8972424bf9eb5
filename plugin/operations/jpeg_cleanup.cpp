// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:jpeg-cleanup removes the blocks and ringing of JPEG compression.

#ifdef GEGL_PROPERTIES

// clang-format off
property_double (strength, _("Strength"), 1.0)
  description (_("1 suits a heavily compressed file, of quality 10. Try 0.5 for quality 30, and 0.25 for quality 70."))
  value_range (0.0, 4.0)
  ui_range (0.0, 2.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
// clang-format on

#else

#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/jpeg/cleanup.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_jpeg_cleanup
#define GEGL_OP_C_FILE "operations/jpeg_cleanup.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class JpegCleanup : public Filter {
 public:
  explicit JpegCleanup(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  Needs configure(const Sizes& /*sizes*/) override {
    treatment_ = jpeg::treatment_of_strength(as_stored(o_.strength));
    return {treatment_ ? treatment_->reach() : 0, ""};
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    jpeg::clean(inputs.main, output, area, treatment_, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  std::optional<jpeg::CleanupSteps> treatment_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:jpeg-cleanup",
       .title = _("Clean Up JPEG by a Set Strength"),
       .summary = _("Remove the blocks, ringing and color bleeding of JPEG compression"),
       .create = edgewise::create_filter<edgewise::JpegCleanup>});
}

#endif
