// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-select-texture grows a small selection to all of its texture.

#include <array>
#include <memory>

#include "base/error.h"
#include "host/formats.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "ops/resample/enlarge.h"
#include "procedures/output/mask_output.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"
#include "procedures/strokes/selecting_dialog.h"
#include "procedures/strokes/strokes_argument.h"
#include "procedures/strokes/texture_marks.h"
#include "tools/grain/learning.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius", "tolerance"};
constexpr OperationSettings kSettings{"edgewise:select-texture", kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Select by _Texture..."));
  gimp_procedure_set_documentation(
      procedure, _("Grow a stroke or a small selection to everything that has its texture"),
      nullptr, nullptr);
  add_mask_arguments(procedure);
  kSettings.add_to(procedure);
  add_strokes_argument(procedure,
                       _("A layer on which white adds to the texture, and black takes away"));
}

// The core runs here and not in the operation, which has no input for strokes. A draft is the
// region before its outline is drawn at full size.
class Search {
 public:
  Plan plan(const Call& call, Layers& layers, const Pixels& strokes) {
    const Pixels photo = layers.pixels(call.drawable);
    const std::optional<SelectedPart> patch = layers.selected_part(call.drawable);
    const int radius = argument<int>(call.config, "radius");
    const double tolerance = grain::finders_tolerance(argument<double>(call.config, "tolerance"));
    const std::string key =
        photo.key() + (patch ? patch->key() : "") + strokes.key() + std::to_string(radius);
    const auto start = [=, this](int factor, const StopFlag* stop) {
      const ParallelFor parallel_for = gegl_host(photo.format(), stop).parallel_for;
      if (!finder_ || key_ != key) {
        finder_.reset();
        finder_.emplace(grain::find_texture(copies_.of(photo, parallel_for),
                                            texture_marks(photo, patch, strokes, parallel_for),
                                            radius, parallel_for));
        key_ = key;
      }
      return factor == 1 ? outline_of(*finder_, photo, tolerance, parallel_for)
                         : draft_of(finder_->region(tolerance), photo.reduced(factor).place());
    };
    return {.key = key + ' ' + std::to_string(tolerance),
            .photo = photo,
            .shows = Shows::kMask,
            .start = start};
  }

 private:
  static Renderer draft_of(const Map& region, const Rect& place) {
    const Map shares = stretched_onto(region, {0, 0, place.width, place.height});
    const GeglRectangle extent = to_gegl(place);
    const Babl* format = babl_format("Y float");
    Owned<GeglBuffer> buffer(gegl_buffer_new(&extent, format));
    gegl_buffer_set(buffer.get(), &extent, 0, format, shares.row(0),
                    static_cast<int>(shares.stride() * sizeof(float)));
    return renderer_of(Pixels(std::move(buffer)));
  }

  static Renderer outline_of(const region::Finder& finder, const Pixels& photo, double tolerance,
                             const ParallelFor& parallel_for) {
    const auto outline = std::make_shared<region::Outline>(
        finder.outline(photo.image(), finder.copy(), tolerance, parallel_for));
    return renderer_of(photo.place(), data_format(), [=](Image& output, const Rect& area) {
      outline->write(photo.image(), output, area, parallel_for);
    });
  }

  StudyCopies copies_;
  std::string key_;
  std::optional<region::Finder> finder_;
};

Results run(const Call& given) {
  const Call call = with_strokes(given);
  Strokes strokes(call, StrokeMeaning::kAddAndTakeAway);
  Search search;
  Tool tool([&](Layers& layers) {
    const Pixels marks = strokes.get(layers);
    if (!marks) {
      require_selection(
          call.drawable,
          call.asks()
              ? translatable("Brush over the texture.")
              : translatable(
                    "Nothing of the layer is selected. Select a patch of the texture first."));
    }
    return search.plan(call, layers, marks);
  });
  if (call.asks()) {
    // The default is for scripts. People start from the measured grain.
    if (argument<int>(call.config, "radius") == kSettings.default_of<int>("radius")) {
      g_object_set(call.config, "radius", 0, nullptr);
    }
    Dialog dialog(call, kSettings.operation);
    ask_for_selection(call, tool, strokes, dialog,
                      {.settings = dialog.controls({"tolerance", "radius"})});
  }
  return strokes.deliver_with(
      [&] { return deliver_mask(call, tool, text_argument(call.config, "output")); });
}

}  // namespace

Procedure select_texture_procedure() {
  return {"plug-in-edgewise-select-texture", describe, run, Menu::kSelect};
}

}  // namespace edgewise
