// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-video-select follows an object through a clip, and masks every frame.

#include "base/error.h"
#include "host/formats.h"
#include "host/messages.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/output/mask_output.h"
#include "procedures/preview/mask_view.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"
#include "procedures/strokes/strokes.h"
#include "procedures/strokes/strokes_argument.h"
#include "procedures/video/frames.h"
#include "tools/video/tracking.h"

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
  add_view_arguments(procedure);
}

struct ObjectMarks {
  Pad pad;
  bool are_strokes;
};

// Outside a script, the strokes layer is only a guess, so a selection comes first. What is painted
// in the dialog corrects that: as strokes, a selection marks every pixel.
ObjectMarks marks_of(const Call& call, Layers& layers, Strokes& strokes) {
  const Pixels painted = strokes.get(layers);
  if (painted && (call.mode == GIMP_RUN_NONINTERACTIVE || !has_selection(call.drawable))) {
    return {painted, true};
  }
  require_selection(
      call.drawable,
      call.asks() ? translatable("Brush over the object.")
                  : translatable("Select the object on this frame, or mark it with strokes."));
  const Pixels selection = layers.pixels(selection_of(call.image));
  return {painted_over(selection, layers.pixels(call.drawable, LiveFilters::kIgnore),
                       strokes.are_painted() ? painted : Pixels(), 1, 0),
          false};
}

Results follow(const Call& call) {
  Strokes strokes(call, StrokeMeaning::kAddAndTakeAway);
  Operation operation(call, kFromStrokes);
  Tool tool([&](Layers& layers) {
    std::ignore = Frames(call, drawable_argument(call, kStrokesArgument)).key_frame();
    return operation.plan({.photo = layers.pixels(call.drawable, LiveFilters::kIgnore),
                           .aux = marks_of(call, layers, strokes).pad,
                           .shows = Shows::kMask,
                           .use = RunSpec::Use::kPreviewOnly});
  });
  if (call.asks()) {
    Dialog dialog(call, kFromStrokes.operation);
    tool.ask(
        dialog,
        {.drawable = call.drawable,
         .hint =
             _("Add what is missing, and take away what is too much. OK gives every frame a mask."),
         .controls =
             Dialog::column({view_controls(dialog), strokes.keep_control(dialog),
                             Dialog::folded(_("_Advanced"), Strokes::layer_control(dialog))}),
         .paint_state = strokes.paint_state()});
  }
  const Frames frames(call, drawable_argument(call, kStrokesArgument));
  const int key_frame = frames.key_frame();
  const ObjectMarks marks = marks_of(call, tool.layers(), strokes);
  std::vector<Detached<GimpLayerMask>> masks;
  std::vector<GimpDrawable*> targets;
  for (GimpDrawable* layer : frames.layers()) {
    targets.push_back(GIMP_DRAWABLE(masks.emplace_back(new_mask(layer)).get()));
  }
  {
    const Progress progress(_("Following the object"));
    const Pixels pixels = marks.pad.at(1);
    const BufferImage on_frame(pixels.buffer(), place_on_canvas(call.drawable),
                               marks.are_strokes ? pixels.format() : data_format());
    video::select_object(frames.clip(targets), key_frame, on_frame, marks.are_strokes,
                         frames.host());
  }
  return strokes.deliver_with([&] {
    const UndoGroup undo(call.image);
    for (size_t i = 0; i < masks.size(); ++i) {
      replace_mask(frames.layers()[i], std::move(masks[i]));
    }
    return Results{};
  });
}

Results run(const Call& call) { return with_whole_frames(with_strokes(call), follow); }

}  // namespace

Procedure video_select_procedure() {
  return {"plug-in-edgewise-video-select", describe, run, Menu::kDepthAndVideo,
          Takes::kAnyDrawables};
}

}  // namespace edgewise
