// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:decontaminate takes the old background's colour out of a cut-out's soft edge.

#ifdef GEGL_PROPERTIES

// clang-format off
property_boolean (remove_spill, _("Remove spill"), FALSE)
  description (_("Also take a strongly colored background's tint out of the solid pixels beside a soft edge."))
// clang-format on

#else

#include <memory>

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/matte/clean_colors.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_decontaminate
#define GEGL_OP_C_FILE "operations/decontaminate.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class Decontaminate : public Filter {
 public:
  explicit Decontaminate(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.aux = data_format();
  }

  Needs configure(const Sizes& /*sizes*/) override {
    removes_spill_ = o_.remove_spill != 0;
    return {0, removes_spill_ ? "layers and spill" : "layers"};
  }

  void study(const Inputs& inputs, const Host& host) override {
    colors_ = std::make_unique<matte::CleanColors>(inputs.main, *inputs.aux, removes_spill_,
                                                   host.parallel_for);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    colors_->write(inputs.main, *inputs.aux, output, area, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  bool removes_spill_ = false;
  std::unique_ptr<matte::CleanColors> colors_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:decontaminate",
       .title = _("Clean Colors"),
       .summary = _("Take the background's color out of the soft edge of a cut-out"),
       .create = edgewise::create_filter<edgewise::Decontaminate>,
       .aux_label = _("Mask"),
       .aux_help = _("A soft mask that is white on the subject")});
}

#endif
