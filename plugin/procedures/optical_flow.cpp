// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-optical-flow makes a layer of the motion between two frames.

#include <array>

#include "base/error.h"
#include "host/messages.h"
#include "ops/resample/interpolate.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/dialog/scaled_sizes.h"
#include "procedures/output/layer_output.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"max-motion", "output-mode"};
constexpr OperationSettings kSettings{"edgewise:optical-flow", kProperties};
constexpr double kSuitedMegapixels = 0.4;  // a frame of ordinary video
constexpr double kDraftMegapixels = 0.3;   // less than usual, as flow is slow and smooth

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Motion Between Frames..."));
  gimp_procedure_set_documentation(
      procedure, _("Make a layer that shows where each pixel of this frame moves"), nullptr,
      nullptr);
  add_drawable_argument(procedure, "next-frame", _("Next frame"),
                        _("The same scene a moment later"));
  kSettings.add_to(procedure);
  add_scale_argument(procedure);
  add_layer_result(procedure);
}

Results run(const Call& call) {
  const auto as_vectors = [&] { return text_argument(call.config, "output-mode") == "vectors"; };
  recall_drawable(call, "next-frame", Recall::kOrNeighbor);
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    require_rgb(call.image);
    if (as_vectors() && gimp_image_get_precision(call.image) < GIMP_PRECISION_HALF_LINEAR) {
      throw Error(
          translatable("Vectors can be negative. Set Image > Encoding to floating point first."));
    }
    GimpDrawable* next = required_drawable(call, "next-frame",
                                           translatable("Choose the layer with the next frame."));
    Plan plan = operation.plan({.photo = layers.pixels(call.drawable), .aux = layers.pixels(next)});
    plan.draft_megapixels = kDraftMegapixels;
    return plan;
  });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    scale_to_layer(dialog, call.drawable, "max-motion", kSuitedMegapixels);
    tool.ask(dialog,
             {.drawable = call.drawable,
              .hint = _("Raise the largest motion if fast things are missed."),
              .controls = Dialog::column({dialog.drawable_chooser("next-frame"),
                                          dialog.controls({"max-motion", "output-mode"})})});
  }
  return deliver_layer(call, tool.result(), _("Motion"),
                       as_vectors() ? Content::kVectors : Content::kPicture);
}

}  // namespace

Procedure optical_flow_procedure() {
  return {"plug-in-edgewise-optical-flow", describe, run, Menu::kDepthAndVideo};
}

}  // namespace edgewise
