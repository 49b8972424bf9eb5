// SPDX-License-Identifier: LGPL-3.0-or-later
// edgewise:retouch-skin takes blotches and spots off a learned skin, and keeps its pores.

#ifdef GEGL_PROPERTIES

// clang-format off
enum_start (edgewise_retouch_skin_output)
  enum_value (kSkinOutputImage, "image", N_("Image"))
  enum_value (kSkinOutputMask, "mask", N_("Mask of the skin"))
enum_end (EdgewiseRetouchSkinOutput)

property_double (evenness, _("Evenness"), 0.85)
  description (_("How much of the redness and the blotches goes. The light and shade of the face stay."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "output-mode {image}")

property_double (spots, _("Spots"), 0.5)
  description (_("Raise it to heal fainter pimples and marks. At 0, only those that you click are healed."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "output-mode {image}")

property_double (pores, _("Pores"), 1.0)
  description (_("How much of the finest texture stays. Lower it for softer skin."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "output-mode {image}")

property_double (shine, _("Shine"), 0.2)
  description (_("How much of the oily highlights goes."))
  value_range (0.0, 1.0)
  ui_steps (0.05, 0.25)
  ui_digits (2)
  ui_meta ("sensitive", "output-mode {image}")

property_enum (output_mode, _("Show"), EdgewiseRetouchSkinOutput, edgewise_retouch_skin_output, kSkinOutputImage)
  description (_("The result, or a mask that is white on the skin."))

property_string (model, _("Model"), "")
  description (_("A model of a person's skin, from plug-in-edgewise-retouch-skin."))
  ui_meta ("visible", "0")

property_string (strokes, _("Strokes"), "")
  description (_("What was marked to learn the model, kept for corrections. With strokes in it, the filter acts only on the model's own photo."))
  ui_meta ("visible", "0")
// clang-format on

#else

#include <memory>
#include <optional>
#include <string>

#include "base/error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "image/tiling.h"
#include "model/saved_model.h"
#include "operations/shared/filter.h"
#include "ops/maps/maps.h"
#include "tools/skin/finding.h"
#include "tools/skin/retoucher.h"

#define GEGL_OP_BUNDLE
#define GEGL_OP_FILTER
#define GEGL_OP_NAME edgewise_retouch_skin
#define GEGL_OP_C_FILE "operations/retouch_skin.cpp"
#include <gegl-op.h>

namespace edgewise {
namespace {

class RetouchSkin : public Filter {
 public:
  explicit RetouchSkin(GeglOperation* operation) : o_(*GEGL_PROPERTIES(operation)) {}

  void choose(Formats& formats, const Babl* /*stored*/) const override {
    formats.output = o_.output_mode == kSkinOutputMask ? data_format() : formats.output;
  }

  Needs configure(const Sizes& /*sizes*/) override {
    const std::string_view text = o_.model != nullptr ? o_.model : "";
    if (text.empty()) {
      throw Error(translatable(
          "It needs a model. Choose Retouch Skin in the Edgewise menu, and brush over the skin."));
    }
    model_ = parse_skin_model(text);
    is_bound_ = o_.strokes != nullptr && *o_.strokes != '\0';
    settings_ = {static_cast<float>(o_.evenness), static_cast<float>(o_.spots),
                 static_cast<float>(o_.pores), static_cast<float>(o_.shine)};
    shows_mask_ = o_.output_mode == kSkinOutputMask;
    return {0, key_of(is_bound_) += text};
  }

  void study(const Inputs& inputs, const Host& host) override {
    retoucher_.reset();
    const StudyCopy copy(inputs.main, host.parallel_for);
    if (!copy.shows_anything()) {
      return;
    }
    std::optional<skin::Skin> found = skin::recall(copy, model_, host.parallel_for);
    // A search would find the skin, but not the mole that a click has kept.
    if (!found && is_bound_) {
      throw Error(
          translatable("The layer no longer shows the photo on which the skin was marked. Choose "
                       "Retouch Skin, and brush over it again."));
    }
    if (!found) {
      found = skin::search(copy, model_, host.parallel_for);
    }
    if (found && !is_blank(found->mask)) {
      retoucher_ = std::make_unique<skin::Retoucher>(inputs.main, *found, host.parallel_for);
    }
  }

  [[nodiscard]] bool found_nothing() const override { return !retoucher_ && !shows_mask_; }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    if (retoucher_ && shows_mask_) {
      retoucher_->write_mask(output, area, host.parallel_for);
    } else if (retoucher_) {
      retoucher_->run(inputs.main, output, area, settings_, host.parallel_for);
    } else if (shows_mask_) {
      for_each_band(area, host.parallel_for, [&](const Rect& band) {
        write_opaque(std::array{Map(band, 1, 0)}, band, output);
      });
    } else {
      copy_pixels(inputs.main, output, area, host.parallel_for);
    }
  }

 private:
  const GeglProperties& o_;
  skin::Model model_;
  bool is_bound_ = false;  // to the model's own photo
  skin::Settings settings_;
  bool shows_mask_ = false;
  std::unique_ptr<skin::Retoucher> retoucher_;
};

}  // namespace
}  // namespace edgewise

static void gegl_op_class_init(GeglOpClass* klass) {
  edgewise::define_filter(
      GEGL_OPERATION_CLASS(klass),
      {.name = "edgewise:retouch-skin",
       .title = _("Retouch Skin"),
       .summary = _("Take blotches and spots off the skin, and keep its pores and the features"),
       .create = edgewise::create_filter<edgewise::RetouchSkin>});
}

#endif
