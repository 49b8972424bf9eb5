// SPDX-License-Identifier: LGPL-3.0-or-later
// Where a tool gets its pixels, and the one place that decides who uses libgimp's pipe.
//
// The pipe serves one thread at a time, and GTK's widgets use it at any moment. So while a dialog
// is open, only the main thread talks to GIMP. It copies the pixels into this process, a little at
// a time, and other threads see nothing but those copies. Without a dialog, nothing is copied.
#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <tuple>

#include "procedures/drawables/drawable_pixels.h"

namespace edgewise {

// The selected part of a drawable.
struct SelectedPart {
  [[nodiscard]] BufferImage mask() const;  // with the drawable's bounds
  [[nodiscard]] std::string key() const;

  Pixels selection;
  Rect place;   // of the drawable
  Rect bounds;  // of the part, within the drawable
};

class Layers {
 public:
  Layers();
  Layers(const Layers&) = delete;
  Layers& operator=(const Layers&) = delete;
  ~Layers();

  // The topmost `left_out` filters do not count.
  Pixels pixels(GimpDrawable* drawable, LiveFilters filters = LiveFilters::kApply,
                int left_out = 0);
  Pixels strokes(GimpDrawable* drawable);
  // None if the image has no selection. Throws if that misses the drawable.
  std::optional<SelectedPart> selected_part(GimpDrawable* drawable);

  // Other threads may read what is handed out while one of these lives.
  class Sharing {
   public:
    explicit Sharing(Layers& layers);
    Sharing(const Sharing&) = delete;
    Sharing& operator=(const Sharing&) = delete;
    ~Sharing();

   private:
    Layers& layers_;
    std::vector<guint> log_handlers_;
  };

  // Until then, what was handed out only stands in. Ask again afterwards.
  [[nodiscard]] bool is_complete() const;
  // Gives the part that is done.
  double copy_for(std::chrono::milliseconds time);
  // Each is read again when it is next asked for. It keeps its key if it has not changed.
  void doubt_all();

 private:
  class Copying;
  struct Entry {
    Pixels pixels;
    Rect filled;  // the rest of a copy is empty
    std::unique_ptr<DrawablePixels> direct;
    std::unique_ptr<Copying> copying;
    bool is_doubted = false;
  };

  Pixels get(GimpDrawable* drawable, LiveFilters filters, int left_out, Pixels::Reducing reducing);

  std::map<std::tuple<GimpDrawable*, LiveFilters, int, Pixels::Reducing>, Entry> entries_;
  bool copies_ = false;
};

}  // namespace edgewise
