// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-video-select follows an object through a clip, and masks every frame.

#include "error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "procedures/procedures.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/frames.h"
#include "procedures/shared/mask_output.h"
#include "procedures/shared/strokes_argument.h"
#include "procedures/shared/tool.h"
#include "video/tracking.h"

namespace edgewise {
namespace {

constexpr OperationSettings kFromStrokes{"edgewise:scribble-select", {}};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Follow an Object..."));
  gimp_procedure_set_documentation(
      procedure,
      _("Follow the object marked on this frame through all layers, and give each a mask"),
      _("The object is marked by the strokes if they are given, and else by the selection."),
      nullptr);
  add_strokes_argument(
      procedure,
      _("A layer that is white on the object, black on the background, and elsewhere transparent"));
  add_view_argument(procedure);
}

// Outside a script, the strokes layer is only a guess, so a selection comes first.
bool uses_strokes(const Call& call) {
  const bool given = drawable_argument(call, "scribbles") != nullptr;
  return given && (call.mode == GIMP_RUN_NONINTERACTIVE || !has_selection(call.drawable));
}

GimpDrawable* marks_of(const Call& call) {
  if (uses_strokes(call)) {
    return strokes_of(call);
  }
  require_selection(call.drawable,
                    translatable("Select the object on this frame, or mark it with strokes."));
  return selection_of(call.image);
}

Results run(const Call& given) {
  const Call call = with_strokes(given);
  if (call.asks()) {
    // As strokes, a selection marks every pixel, so the preview shows either.
    Tool tool(call, kFromStrokes, [&](Tool&) {
      std::ignore = Frames(call, drawable_argument(call, "scribbles")).key_frame();
      return Tool::Pads{call.drawable, marks_of(call)};
    });
    Dialog dialog(call, kFromStrokes.operation);
    tool.ask(dialog, call.drawable, Tool::Shows::kMask, _("Every frame gets a new layer mask."),
             Dialog::column({Dialog::hint(_("Select the object. Or select nothing, and paint white "
                                            "on it and black around it.")),
                             strokes_controls(dialog, call), dialog.control("view"),
                             dialog.status_line()}));
  }
  const Frames frames(call, drawable_argument(call, "scribbles"));
  const int key_frame = frames.key_frame();
  const DrawablePixels marks(marks_of(call), LiveFilters::kApply);
  std::vector<Detached<GimpLayerMask>> masks;
  std::vector<GimpDrawable*> targets;
  for (GimpDrawable* layer : frames.layers()) {
    targets.push_back(GIMP_DRAWABLE(masks.emplace_back(new_mask(layer)).get()));
  }
  {
    const Progress progress(_("Following the object"));
    const BufferImage on_frame(marks.on_canvas(), place_on_canvas(call.drawable),
                               uses_strokes(call) ? marks.format() : data_format());
    video::select_object(frames.clip(targets), key_frame, on_frame, uses_strokes(call),
                         frames.host());
  }
  const UndoGroup undo(call.image);
  for (size_t i = 0; i < masks.size(); ++i) {
    replace_mask(frames.layers()[i], std::move(masks[i]));
  }
  return {};
}

}  // namespace

Procedure video_select_procedure() {
  return {"plug-in-edgewise-video-select", describe, run, Menu::kVideo, Takes::kAnyDrawables};
}

}  // namespace edgewise
