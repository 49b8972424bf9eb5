// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-stereo-depth makes a depth layer from a stereo pair.

#include <algorithm>
#include <array>
#include <utility>

#include "base/error.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/output/layer_output.h"
#include "procedures/preview/display.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"
#include "tools/motion/stereo.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"max-disparity", "min-disparity"};
constexpr OperationSettings kSettings{"edgewise:stereo-depth", kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Depth From Stereo..."));
  gimp_procedure_set_documentation(
      procedure, _("Make a depth layer from this left view and a right view"), nullptr, nullptr);
  add_drawable_argument(procedure, "right", _("Right view"),
                        _("The same scene from a little to the right"));
  kSettings.add_to(procedure);
  add_layer_result(procedure);
}

// Thumbnails are enough, and GIMP has them at once.
void start_from_measured_range(const Call& call, GimpDrawable* right) {
  constexpr int kWidestShift = 4095;
  const Pixels own = thumbnail_of(call.drawable);
  const Pixels other = thumbnail_of(right);
  if (!own || !other || own.place() != other.place()) {
    return;
  }
  const auto range = motion::measure_disparities(
      own.image(), BufferImage(other.buffer(), other.place(), own.format()),
      1.0 * gimp_drawable_get_width(call.drawable) / own.place().width,
      gegl_host(own.format()).parallel_for);
  if (range) {
    // If nearly all shifts are negative, the operation is left to say that the views seem swapped.
    const bool seem_swapped = range->seems_swapped;
    const int most = std::clamp(seem_swapped ? -range->least : range->most, 1, kWidestShift);
    g_object_set(call.config, "max-disparity", most, "min-disparity",
                 seem_swapped ? 0 : std::clamp(range->least, -kWidestShift, most - 1), nullptr);
  }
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
    GimpDrawable* measured = nullptr;
    dialog.on_change([&] {
      GimpDrawable* right = drawable_argument(call, "right");
      if (std::exchange(measured, right) != right && right != nullptr) {
        guarded([&] { start_from_measured_range(call, right); }, [](const char*) {});
      }
    });
    tool.ask(dialog,
             {.drawable = call.drawable,
              .hint = _("The nearest thing should be almost white, and the farthest almost black."),
              .controls = Dialog::column({dialog.drawable_chooser("right"),
                                          dialog.controls({"max-disparity", "min-disparity"})})});
  }
  return deliver_layer(call, tool.result(), _("Depth"), Content::kDepth);
}

}  // namespace

Procedure stereo_depth_procedure() {
  return {"plug-in-edgewise-stereo-depth", describe, run, Menu::kDepthAndVideo};
}

}  // namespace edgewise
