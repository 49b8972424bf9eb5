// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:select-texture makes a mask of everything that has the texture of a sample.

#ifdef GEGL_PROPERTIES

// clang-format off
property_int (radius, _("Grain"), 10)
  description (_("How large a patch it takes to tell the texture. Raise it if the selection is spotty. 0 follows the measured grain."))
  value_range (0, 40)
  ui_meta ("automatic", "0")

property_double (tolerance, _("Tolerance"), 0.16)
  description (_("How different from the sample a texture may be."))
  value_range (0.0, 1.0)
  ui_steps (0.02, 0.1)
  ui_digits (2)
// clang-format on

#else

#include <memory>

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/grain/learning.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_select_texture
#define GEGL_OP_C_FILE "operations/select_texture.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class SelectTexture : public Filter {
 public:
  explicit SelectTexture(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.aux = formats.output = data_format();
  }

  Needs configure(const Sizes& /*sizes*/) override { return {0, key_of(o_.radius, o_.tolerance)}; }

  void study(const Inputs& inputs, const Host& host) override {
    outline_ = std::make_unique<region::Outline>(
        grain::select_texture(inputs.main, *inputs.aux, o_.radius, o_.tolerance, host));
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    outline_->write(inputs.main, output, area, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  std::unique_ptr<region::Outline> outline_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:select-texture",
       .title = _("Texture Mask"),
       .summary = _("Make a mask of everything that has the texture of a sample"),
       .create = edgewise::create_filter<edgewise::SelectTexture>,
       .aux_label = _("Sample"),
       .aux_help = _("A mask that is white on a patch of the texture")});
}

#endif
