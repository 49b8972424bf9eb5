// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <libgimp/gimpui.h>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "image/rect.h"
#include "procedures/shared/dialog.h"

namespace edgewise {

// What a preview is to show.
struct View {
  using Pixel = std::array<uint8_t, 4>;
  static const Babl* format() { return babl_format("R'G'B'A u8"); }

  Rect area;  // on the canvas, after scaling
  double scale;
  std::vector<Pixel> pixels;
};

// Shows a drawable as it will be, at full size or whole. It runs in the plug-in, so the image and
// its undo history stay untouched until OK.
class Preview {
 public:
  struct Painter {
    // Fills in the pixels and returns the dialog's status, or throws what stands in the way.
    std::function<const char*(View& view)> paint;
    // The user has been in GIMP's window, and may have painted or selected.
    std::function<void()> forget;
  };

  enum class Start : bool { kFullSize, kWhole };

  Preview(Dialog& dialog, GimpDrawable* drawable, Start start, Painter painter);
  Preview(const Preview&) = delete;
  Preview& operator=(const Preview&) = delete;
  ~Preview();

  // Runs the dialog with the preview beside `controls`.
  void run(GtkWidget* controls);

 private:
  void refresh();
  void draw() noexcept;
  void paint(int width, int height, const char*& status);

  Dialog& dialog_;
  GimpDrawable* drawable_;
  Painter painter_;
  Owned<GtkWidget> widget_;
  GtkWidget* whole_;
  std::optional<GdkPoint> first_center_;
  bool was_left_ = false;
};

}  // namespace edgewise
