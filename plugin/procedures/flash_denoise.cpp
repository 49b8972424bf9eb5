// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-flash-denoise cleans a noisy layer with a flash shot of the same view.

#include <array>

#include "base/error.h"
#include "host/messages.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/call/undo.h"
#include "procedures/dialog/scaled_sizes.h"
#include "procedures/output/apply_filter.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius", "smoothing", "detail", "device"};
constexpr OperationSettings kSettings{"edgewise:flash-denoise", kProperties};
// Noise has the size of a pixel, so only its blotches grow with the photo.
constexpr double kSuitedMegapixels = 6;

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Denoise With a _Flash Shot..."));
  gimp_procedure_set_documentation(
      procedure, _("Keep the light of this noisy layer, and take the detail from a flash photo"),
      nullptr, nullptr);
  add_drawable_argument(procedure, "flash", _("Flash photo"), _("The same view, taken with flash"));
  kSettings.add_to(procedure);
  add_scale_argument(procedure);
}

Results run(const Call& call) {
  check_can_filter(call.drawable, true);
  recall_drawable(call, "flash", Recall::kOrNeighbor);
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    return operation.plan(
        {.photo = layers.pixels(call.drawable, LiveFilters::kIgnore),
         .aux = layers.pixels(required_drawable(
             call, "flash", translatable("Choose the layer with the flash photo."))),
         .use = RunSpec::Use::kPhotosPixels});
  });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    scale_to_layer(dialog, call.drawable, "radius", kSuitedMegapixels);
    tool.ask(
        dialog,
        {.drawable = call.drawable,
         .hint = _("Raise the radius until the noise is gone. The two layers must be aligned."),
         .controls = Dialog::column({dialog.drawable_chooser("flash"),
                                     dialog.controls({"radius", "detail"}),
                                     dialog.advanced({"smoothing", "device"})}),
         .start = DialogSpec::Start::kFullSize});
  }
  {
    const Progress progress(_("Removing noise"));
    fill_shadow(tool.result(), call.drawable);
  }
  const UndoGroup undo(call.image);
  commit_shadow(call.drawable);
  return {};
}

}  // namespace

Procedure flash_denoise_procedure() {
  return {"plug-in-edgewise-flash-denoise", describe, run, Menu::kRestore};
}

}  // namespace edgewise
