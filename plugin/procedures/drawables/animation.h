// SPDX-License-Identifier: LGPL-3.0-or-later
// A GIF stores only what changes from frame to frame. GIMP makes a layer of each such part, and
// writes into its name whether it is drawn over the last frame.
#pragma once

#include <libgimp/gimp.h>

#include <span>
#include <vector>

namespace edgewise {

// Those at the top level, bottom first.
std::vector<GimpLayer*> layers_of(GimpImage* image);

// What a layer does whose name does not say. In a GIF it combines with the last frame.
enum class Untagged : bool { kReplaces, kCombines };

// Whether some frame shows other pixels than its layer holds.
bool has_partial_frames(std::span<GimpLayer* const> frames, Untagged untagged);

// Makes each layer the whole picture that is seen at its time. The image must be grey or RGB.
void complete_frames(std::span<GimpLayer* const> frames, Untagged untagged);

// Gives `frame` the size of the canvas, these pixels, and a name that says that it is whole.
void set_whole_frame(GimpLayer* frame, GeglBuffer* pixels);

}  // namespace edgewise
