// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-video-recolor spreads one frame's strokes through a clip.

#include <array>

#include "base/error.h"
#include "host/messages.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/output/layer_output.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"
#include "procedures/strokes/strokes.h"
#include "procedures/strokes/strokes_argument.h"
#include "procedures/video/frames.h"
#include "tools/video/tracking.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"mode", "keep-background"};
constexpr OperationSettings kSettings{"edgewise:recolor", kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Recolor a Clip..."));
  gimp_procedure_set_documentation(
      procedure, _("Spread the colors of strokes on this frame through all layers"), nullptr,
      nullptr);
  add_strokes_argument(procedure,
                       _("A transparent layer with a stroke of its new color on each region"));
  kSettings.add_to(procedure);
}

Results recolor(const Call& call) {
  require_rgb(call.image);
  Strokes strokes(call, StrokeMeaning::kColors);
  const auto marks = [&](Layers& layers) {
    return strokes.required(layers,
                            translatable("Choose a color, and brush it on what is to change."));
  };
  Operation operation(call, kSettings);
  Tool tool([&](Layers& layers) {
    Frames(call, drawable_argument(call, kStrokesArgument)).check_can_change();
    return operation.plan({.photo = layers.pixels(call.drawable, LiveFilters::kIgnore),
                           .aux = marks(layers),
                           .use = RunSpec::Use::kPreviewOnly});
  });
  if (call.asks()) {
    Dialog dialog(call, kSettings.operation);
    tool.ask(
        dialog,
        {.drawable = call.drawable,
         .hint = _("Brush its new color on each part that is to change. OK changes every frame."),
         .controls = Dialog::column(
             {dialog.controls({"mode", "keep-background"}), strokes.keep_control(dialog),
              Dialog::folded(_("_Advanced"), Strokes::layer_control(dialog))}),
         .paint_state = strokes.paint_state()});
  }
  const Pixels colors = marks(tool.layers());
  const Frames frames(call, drawable_argument(call, kStrokesArgument));
  frames.check_can_change();
  {
    const Progress progress(_("Recoloring the clip"));
    video::recolor(frames.clip(), frames.key_frame(),
                   BufferImage(colors.buffer(), place_on_canvas(call.drawable), frames.format()),
                   text_argument(call.config, "mode") == "value" ? scribble::Paint::kValue
                                                                 : scribble::Paint::kColor,
                   argument<gboolean>(call.config, "keep-background") != 0, frames.host());
  }
  return strokes.deliver_with([&] {
    frames.commit();
    return Results{};
  });
}

Results run(const Call& call) { return with_whole_frames(with_strokes(call), recolor); }

}  // namespace

Procedure video_recolor_procedure() {
  return {"plug-in-edgewise-video-recolor", describe, run, Menu::kDepthAndVideo,
          Takes::kAnyDrawables};
}

}  // namespace edgewise
