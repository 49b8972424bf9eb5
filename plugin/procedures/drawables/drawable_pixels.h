// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <libgimp/gimp.h>

#include <string>
#include <vector>

#include "host/pixels.h"
#include "procedures/call/undo.h"

namespace edgewise {

// A live filter gets the result of the filters before it. A merged one gets the stored pixels.
enum class LiveFilters : bool { kIgnore, kApply };

// The topmost first.
std::vector<GimpDrawableFilter*> filters_of(GimpDrawable* drawable);

// In both, the topmost `left_out` filters do not count. So a filter that is edited sees its input.
bool shows_live_filters(GimpDrawable* drawable, int left_out = 0);

// A part of a drawable's buffer. Both rectangles lie on the canvas, and `place` is the drawable's.
Pixels on_canvas(GeglBuffer* stored, const Rect& place, const Rect& shown);

// The pixels of a drawable. They come through libgimp's pipe as they are read.
class DrawablePixels {
 public:
  DrawablePixels(GimpDrawable* drawable, LiveFilters filters, int left_out = 0);

  [[nodiscard]] const Pixels& get() const { return pixels_; }
  // Whether they can still be read. GIMP kills a plug-in that asks for a tile which is gone.
  [[nodiscard]] bool is_intact() const;

 private:
  TemporaryImage working_copy_;
  GimpDrawable* stored_;
  Rect stored_place_;
  Pixels pixels_;
};

// Whether the drawable's image has a selection.
bool has_selection(GimpDrawable* drawable);

GimpDrawable* selection_of(GimpImage* image);

// Throws if the user has closed it.
void require_existing(GimpDrawable* drawable);

// Throws `message` unless a part of the drawable is selected.
void require_selection(GimpDrawable* drawable, const char* message);

Rect place_on_canvas(GimpDrawable* drawable);
std::string name_of(gpointer item);

// Moves what was written to the drawable's shadow buffer into it, within the selection.
void commit_shadow(GimpDrawable* drawable);

}  // namespace edgewise
