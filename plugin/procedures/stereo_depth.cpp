// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-stereo-depth makes a depth layer from a stereo pair.

#include <array>

#include "error.h"
#include "host/messages.h"
#include "procedures/preview/scaled_sizes.h"
#include "procedures/procedures.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/layer_output.h"
#include "procedures/shared/tool.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"max-disparity"};
constexpr OperationSettings kSettings{"edgewise:stereo-depth", kProperties};
constexpr double kSuitedMegapixels = 0.4;  // the default is then a twelfth of the width

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Depth From Stereo..."));
  gimp_procedure_set_documentation(
      procedure, _("Make a depth layer from this left view and a right view"), nullptr, nullptr);
  add_drawable_argument(procedure, "right", _("Right view"),
                        _("The same scene from a little to the right, with its rows aligned"));
  kSettings.add_to(procedure);
  add_scale_argument(procedure);
  add_layer_result(procedure);
}

Results run(const Call& call) {
  recall_drawable(call, "right", Recall::kOrNeighbor);
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    GimpDrawable* right =
        required_drawable(call, "right", translatable("Choose the layer with the right view."));
    return operation.plan({.photo = layers.pixels(call.drawable),
                           .aux = layers.pixels(right),
                           .shows = Shows::kData});
  });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    scale_to_layer(dialog, call.drawable, "max-disparity", kSuitedMegapixels);
    tool.ask(dialog, {.drawable = call.drawable,
                      .hint = _("Set the largest shift so that the nearest thing is almost white. "
                                "If all is noise, swap the views."),
                      .controls = Dialog::column(
                          {dialog.drawable_chooser("right"), dialog.control("max-disparity")})});
  }
  return deliver_layer(call, tool.result(), _("Depth"), Content::kDepth);
}

}  // namespace

Procedure stereo_depth_procedure() {
  return {"plug-in-edgewise-stereo-depth", describe, run, Menu::kDepth};
}

}  // namespace edgewise
