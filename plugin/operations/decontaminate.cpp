// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:decontaminate takes the old background's colour out of a cut-out's soft edge.

#ifndef GEGL_PROPERTIES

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
  explicit Decontaminate(GeglOperation* /*operation*/) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.aux = data_format();
  }

  Needs configure(const Sizes& /*sizes*/) override { return {0, "layers"}; }

  void study(const Inputs& inputs, const Host& host) override {
    colors_ = std::make_unique<matte::CleanColors>(inputs.main, *inputs.aux, host.parallel_for);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    colors_->write(inputs.main, *inputs.aux, output, area, host.parallel_for);
  }

 private:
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
