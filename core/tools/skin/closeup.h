// SPDX-License-Identifier: LGPL-3.0-or-later
// The part of the photo that holds the skin, at the size at which flaws are mended. What is finer
// than its pixels is the skin's own texture, and is never touched to mend one.
#pragma once

#include "ops/maps/maps.h"
#include "tools/skin/model.h"

namespace edgewise::skin {

// All maps start at (0, 0).
struct Closeup {
  // The skin's mask is not blank.
  Closeup(const Image& image, const Skin& skin, const ParallelFor& parallel_for);

  [[nodiscard]] const Rect& area() const { return pixels.area(); }

  // From 0 to 1, and much wider than the feather: for a change that is even, and would show its
  // end.
  [[nodiscard]] float fade(int x, int y) const { return smooth_step(depth(x, y), 0, face / 16); }

  Rect place;  // in the image
  Raster pixels;
  Map variance;               // of the detail that is finer than `pixels`
  Map weight;                 // 0 off the skin, and else the alpha
  Map feather;                // from 0 to 1; it fades towards the features
  Map depth;                  // the distance from the skin's end
  float face = 0;             // its width, in these pixels
  float level = 0;            // as for Tones
  std::vector<Click> clicks;  // in these pixels, whose middles are whole numbers
};

}  // namespace edgewise::skin
