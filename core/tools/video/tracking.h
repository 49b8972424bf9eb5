// SPDX-License-Identifier: LGPL-3.0-or-later
// Carries the regions of one frame through a clip. Optical flow moves them to the next frame, and a
// filtered cost volume with the first frame's colour models settles them there.
#pragma once

#include "tools/scribble/results.h"
#include "tools/video/clip.h"

namespace edgewise::video {

// Each frame's output is a mask. `marks` are strokes on the key frame, or else its whole mask.
void select_object(const Clip& clip, int key_frame, const Image& marks, bool are_strokes,
                   const Host& host);

// `strokes` lie on the key frame. They and the frames have three colours.
void recolor(const Clip& clip, int key_frame, const Image& strokes, scribble::Paint paint,
             bool keep_background, const Host& host);

}  // namespace edgewise::video
