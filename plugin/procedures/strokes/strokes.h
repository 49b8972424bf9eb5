// SPDX-License-Identifier: LGPL-3.0-or-later
// A tool's strokes: those of its "scribbles" layer, and what the user paints over them in the
// preview.
#pragma once

#include "canvas/brush.h"
#include "procedures/preview/tool.h"

namespace edgewise {

using canvas::StrokeMeaning;

class Strokes {
 public:
  // "Repeat" on the same layer gets the strokes that were last painted.
  Strokes(const Call& call, StrokeMeaning marks);

  // May be none. Without a layer, the user paints on `earlier`.
  Pixels get(Layers& layers, const Pixels& earlier = {});
  // Throws if there are none. `hint` is for the dialog, and is translatable.
  Pixels required(Layers& layers, const char* hint);
  [[nodiscard]] bool are_painted() const { return paint_state_.painting.can_undo(); }

  canvas::PaintState* paint_state() { return &paint_state_; }
  GtkWidget* keep_control(Dialog& dialog) const;
  static GtkWidget* layer_control(Dialog& dialog);

  // Calls `deliver`, and keeps the strokes within the same undo step if the user wants that.
  Results deliver_with(const std::function<Results()>& deliver);

 private:
  const Call& call_;
  canvas::PaintState paint_state_;
};

// The mask, with one value under the white strokes and another under the black ones.
Pad painted_over(const Pixels& mask, const Pixels& photo, const Pixels& strokes, float white,
                 std::optional<float> black);

}  // namespace edgewise
