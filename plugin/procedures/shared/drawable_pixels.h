// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <libgimp/gimp.h>

#include <memory>
#include <string>

#include "host/buffer_image.h"
#include "procedures/shared/undo.h"

namespace edgewise {

// A live filter gets the result of the filters before it. A merged one gets the stored pixels.
enum class LiveFilters : bool { kIgnore, kApply };

// The pixels of a drawable, to be read.
class DrawablePixels {
 public:
  DrawablePixels(GimpDrawable* drawable, LiveFilters filters);

  [[nodiscard]] GimpDrawable* drawable() const { return drawable_; }
  // In the coordinates of the canvas.
  [[nodiscard]] GeglBuffer* on_canvas() const { return buffer_.get(); }
  [[nodiscard]] const Babl* format() const { return format_; }
  [[nodiscard]] const Image& image() const { return *image_; }

 private:
  GimpDrawable* drawable_;
  TemporaryImage working_copy_;
  Owned<GeglBuffer> buffer_;
  const Babl* format_ = nullptr;
  std::unique_ptr<Image> image_;
};

// The same pixels, with their alpha multiplied by the selection of their image.
class SelectedPixels : public ReadOnlyImage {
 public:
  // Throws if the selection misses the drawable.
  explicit SelectedPixels(const DrawablePixels& pixels);

  [[nodiscard]] const Rect& selected_bounds() const { return selected_bounds_; }

 private:
  void fill(Plane<float>& packed) const override;

  const Image& pixels_;
  Owned<GeglBuffer> selection_;
  Rect selected_bounds_;
  int offset_x_ = 0;
  int offset_y_ = 0;
};

// Whether the drawable's image has a selection.
bool has_selection(GimpDrawable* drawable);

// In the drawable's coordinates. Throws if the selection misses it.
Rect bounds_of_selection(GimpDrawable* drawable);

// The selection as a mask with the drawable's bounds.
BufferImage selection_over(GimpDrawable* drawable);

// Throws `message` unless a part of the drawable is selected.
void require_selection(GimpDrawable* drawable, const char* message);

Rect place_on_canvas(GimpDrawable* drawable);
std::string name_of(gpointer item);

// Moves what was written to the drawable's shadow buffer into it, within the selection.
void commit_shadow(GimpDrawable* drawable);

}  // namespace edgewise
