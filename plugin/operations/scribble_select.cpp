// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:scribble-select makes a mask of an object from a few strokes.

#ifdef GEGL_PROPERTIES

// clang-format off
property_boolean (connected, _("Only parts that touch a white stroke"), TRUE)
  description (_("Turn this off to also get loose pieces, such as leaves."))

property_boolean (soft, _("Soft edge"), TRUE)
  description (_("Pixels on the outline are partly selected."))
// clang-format on

#else

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/scribble/correction.h"
#include "tools/scribble/results.h"
#include "tools/scribble/stroke_reading.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_COMPOSER
#define GEGL_OP_NAME edgewise_scribble_select
#define GEGL_OP_C_FILE "operations/scribble_select.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class ScribbleSelect : public Filter {
 public:
  explicit ScribbleSelect(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.output = data_format();
  }

  Needs configure(const Sizes& /*sizes*/) override { return {0, key_of(o_.connected)}; }

  void study(const Inputs& inputs, const Host& host) override {
    scribble::Pyramid photo(inputs.main, host.parallel_for);
    reading_ = std::make_unique<scribble::StrokeReading>(
        inputs.main, *inputs.aux, scribble::StrokeKind::kWhiteAndBlack, host.parallel_for);
    const scribble::Seeds seeds = scribble::read_object_seeds(
        *reading_->solid(inputs.main, *inputs.aux), photo.factor(), host.parallel_for);
    const Labels labels = find_object(photo, seeds.labels, o_.connected != 0, host.parallel_for);
    cutout_ =
        std::make_unique<scribble::Cutout>(std::move(photo.levels[0]), labels, host.parallel_for);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    cutout_->write(inputs.main, reading_->solid(inputs.main, *inputs.aux).get(), o_.soft != 0,
                   output, area, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  std::unique_ptr<scribble::StrokeReading> reading_;
  std::unique_ptr<scribble::Cutout> cutout_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:scribble-select",
       .title = _("Scribble Mask"),
       .summary =
           _("Make a mask of an object from white strokes on it and black strokes around it"),
       .create = edgewise::create_filter<edgewise::ScribbleSelect>,
       .aux_label = _("Strokes"),
       .aux_help = _("White marks the object, and black the background")});
}

#endif
