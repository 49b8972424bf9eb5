// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-video-recolor spreads one frame's strokes through a clip.

#include <array>

#include "host/messages.h"
#include "procedures/procedures.h"
#include "procedures/shared/frames.h"
#include "procedures/shared/layer_output.h"
#include "procedures/shared/strokes_argument.h"
#include "procedures/shared/tool.h"
#include "video/tracking.h"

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

Results run(const Call& given) {
  const Call call = with_strokes(given);
  require_rgb(call.image);
  if (call.asks()) {
    Tool tool(call, kSettings, [&](Tool&) {
      Frames(call, strokes_of(call)).check_can_change();
      return Tool::Pads{call.drawable, strokes_of(call), LiveFilters::kIgnore};
    });
    Dialog dialog(call, kSettings.operation);
    tool.ask(
        dialog, call.drawable, Tool::Shows::kPicture, _("The pixels of every frame will change."),
        Dialog::column(
            {Dialog::hint(
                 _("Paint a stroke of its new color on each region, on a layer of their own.")),
             strokes_controls(dialog, call), dialog.controls({"mode", "keep-background"}),
             dialog.status_line()}));
  }
  kSettings.required_operation();
  const Frames frames(call, strokes_of(call));
  frames.check_can_change();
  {
    const Progress progress(_("Recoloring the clip"));
    const DrawablePixels strokes(strokes_of(call), LiveFilters::kApply);
    video::recolor(
        frames.clip(), frames.key_frame(),
        BufferImage(strokes.on_canvas(), place_on_canvas(call.drawable), frames.format()),
        text_argument(call.config, "mode") == "value" ? scribble::Paint::kValue
                                                      : scribble::Paint::kColor,
        argument<gboolean>(call.config, "keep-background") != 0, frames.host());
  }
  frames.commit();
  return {};
}

}  // namespace

Procedure video_recolor_procedure() {
  return {"plug-in-edgewise-video-recolor", describe, run, Menu::kVideo, Takes::kAnyDrawables};
}

}  // namespace edgewise
