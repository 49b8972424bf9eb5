// SPDX-License-Identifier: LGPL-3.0-or-later
// K. He, J. Sun and X. Tang, "Single Image Haze Removal Using Dark Channel Prior", CVPR 2009, with
// the guided filter for its matting. Equation numbers are that paper's.
#pragma once

#include <array>
#include <vector>

#include "filters/guided/engine.h"
#include "image/raster.h"

namespace edgewise::haze {

// All that is learned from the whole image. The haze is 1 - t, for the paper's transmission t.
struct Estimate {
  const ColorSpace* srgb = nullptr;
  std::array<float, 3> airlight{1, 1, 1};
  float typical = 0;  // the median haze over what has texture
  float ceiling = 0;
  std::vector<Map> fits;  // of the haze to the colour, on a reduced image
  int factor = 1;
};

// All work is in sRGB, unclipped. In a wider space, no colour of a clear photo has a dark channel.
void convert(ColorPlanes& color, const ColorSpace& from, const ColorSpace& to);

struct Search {
  int radius = 0;           // of the dark channel's patch; 0 takes one that suits the image's size
  bool is_partial = false;  // the haziest wide part decides, however clear the rest is
};

Estimate estimate(const Image& image, const ColorSpace& srgb, const Search& search,
                  const guided::Engine& engine, const ParallelFor& parallel_for);

// The paper's ω, at this strength.
float share_removed(const Estimate& estimate, float strength);

// Write `area` of the output: the scene, or the haze that is taken from it, in grey.
void remove(const Image& input, Image& output, const Rect& area, const Estimate& estimate,
            double strength, const ParallelFor& parallel_for);
void draw_map(const Image& input, Image& output, const Rect& area, const Estimate& estimate,
              double strength, const ParallelFor& parallel_for);

}  // namespace edgewise::haze
