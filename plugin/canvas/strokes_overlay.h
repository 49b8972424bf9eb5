// SPDX-License-Identifier: LGPL-3.0-or-later
// Shows the strokes over the picture. It follows the brush at once, in the GUI's thread.
#pragma once

#include <optional>

#include "canvas/brush.h"
#include "canvas/picture.h"

namespace edgewise::canvas {

class StrokesOverlay {
 public:
  // `area` is in the image.
  void invalidate(const Rect& area) { stale_ = stale_.joined(area); }

  // `context` is in the window's coordinates.
  void draw(cairo_t* context, const PaintState& paint_state, const Viewport& view);

 private:
  void update(const PaintState& paint_state, double scale, const Rect& part, const Rect& shown);

  std::optional<Viewport> view_;
  Surface surface_;
  Rect stale_;
};

}  // namespace edgewise::canvas
