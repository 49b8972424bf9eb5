// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:remove-dust finds specks, fibres and thin scratches, and fills only those.

#ifdef GEGL_PROPERTIES
// clang-format off

enum_start (edgewise_remove_dust_kind)
  enum_value (kDustAuto, "auto", N_("Automatic"))
  enum_value (kDustLight, "light", N_("Light, as on a negative"))
  enum_value (kDustDark, "dark", N_("Dark, as on a slide"))
  enum_value (kDustBoth, "both", N_("Light and dark"))
enum_end (EdgewiseRemoveDustKind)

enum_start (edgewise_remove_dust_output)
  enum_value (kDustOutputImage, "image", N_("Image"))
  enum_value (kDustOutputMask, "mask", N_("Mask of the dust"))
enum_end (EdgewiseRemoveDustOutput)

property_double (sensitivity, _("Sensitivity"), 0.5)
  description (_("Raise it if specks stay, and lower it if details of the picture go."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)

property_double (size, _("Size"), 0.0)
  description (_("The width of the largest specks. It acts in steps of 10, 20, 40 and 80 pixels, and 0 measures it."))
  value_range (0.0, 80.0)
  ui_steps (5.0, 10.0)
  ui_digits (0)
  ui_meta ("unit", "pixel-distance")
  ui_meta ("automatic", "0")

property_enum (kind, _("Dust"), EdgewiseRemoveDustKind, edgewise_remove_dust_kind, kDustAuto)
  description (_("Whether the marks are lighter or darker than the picture. Automatic takes the kind that prevails, or both."))

property_enum (output_mode, _("Show"), EdgewiseRemoveDustOutput, edgewise_remove_dust_output, kDustOutputImage)
  description (_("The result, or a mask that is white on what was found."))

// clang-format on
#else

#include <memory>

#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/filter.h"
#include "tools/dust/remover.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_remove_dust
#define GEGL_OP_C_FILE "operations/remove_dust.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class RemoveDust : public Filter {
 public:
  explicit RemoveDust(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.output = o_.output_mode == kDustOutputMask ? data_format() : formats.output;
  }

  Needs configure(const Sizes& /*sizes*/) override {
    search_ = {dust::size_in_steps(as_stored(o_.size)), std::nullopt, o_.kind == kDustBoth};
    if (o_.kind == kDustLight || o_.kind == kDustDark) {
      search_.kind = o_.kind == kDustLight ? dust::Polarity::kLight : dust::Polarity::kDark;
    }
    settings_ = {static_cast<float>(o_.sensitivity), o_.output_mode == kDustOutputMask};
    return {dust::Remover::kReach, key_of(search_.size, o_.kind)};
  }

  void study(const Inputs& inputs, const Host& host) override {
    remover_.reset();
    remover_ = std::make_unique<dust::Remover>(inputs.main, search_, host.parallel_for);
  }

  [[nodiscard]] bool found_nothing() const override {
    return remover_->found_nothing(settings_.sensitivity) && !settings_.shows_mask;
  }

  [[nodiscard]] const char* why_nothing() const override {
    return _("No dust was found. Raise Sensitivity for faint marks, or Size for large ones.");
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    remover_->run(inputs.main, output, area, settings_, host.parallel_for);
  }

 private:
  const GeglProperties& o_;
  dust::Search search_;
  dust::Settings settings_;
  std::unique_ptr<dust::Remover> remover_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:remove-dust",
       .summary = _("Find specks, fibers and thin scratches on a scan, and fill only those"),
       .menu = edgewise::Menu::kRestore,
       .menu_label = _("Remove _Dust and Scratches..."),
       .create = edgewise::create_filter<edgewise::RemoveDust>});
}

#endif
