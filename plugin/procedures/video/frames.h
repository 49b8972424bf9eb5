// SPDX-License-Identifier: LGPL-3.0-or-later
// A clip in GIMP: the image's layers, bottom first.
#pragma once

#include <vector>

#include "procedures/call/procedure.h"
#include "tools/video/clip.h"

namespace edgewise {

class Frames {
 public:
  // Leaves out strokes layers. Throws unless there are at least two frames, all of one size.
  Frames(const Call& call, GimpDrawable* strokes);

  [[nodiscard]] const std::vector<GimpDrawable*>& layers() const { return layers_; }
  // Throws if the call's drawable is no frame.
  [[nodiscard]] int key_frame() const;
  [[nodiscard]] const Babl* format() const;

  // Throws if the frames' pixels are locked.
  void check_can_change() const;

  // Its output waits in the frames' shadow buffers, or goes to `masks` if there are any.
  [[nodiscard]] video::Clip clip(const std::vector<GimpDrawable*>& masks = {}) const;

  // Shows progress.
  [[nodiscard]] Host host() const;

  // Moves the output into the frames, whatever is selected, in one undo step.
  void commit() const;

 private:
  const Call& call_;
  std::vector<GimpDrawable*> layers_;
};

// Calls `run` with frames that are whole. If the image's are not, as in a GIF, it runs on a copy in
// which they are, and only then the image gets the copy's frames, masks and new layers.
Results with_whole_frames(const Call& call, Results (*run)(const Call& call));

}  // namespace edgewise
