// SPDX-License-Identifier: LGPL-3.0-or-later
// The bilateral filter of C. Tomasi and R. Manduchi (ICCV 1998) in CIE Lab, repeated as in
// H. Winnemöller, S. Olsen and B. Gooch, "Real-Time Video Abstraction", SIGGRAPH 2006.
#pragma once

#include <memory>

#include "image/host.h"
#include "image/lab_block.h"

namespace edgewise::bilateral {

struct Settings {
  double spatial_sigma = 0;
  double range_sigma = 0;
  int iterations = 1;

  [[nodiscard]] Settings times(int count) const { return {spatial_sigma, range_sigma, count}; }
};

int reach(const Settings& settings);

// Each block repeats the work on its margin. Past this reach, it is faster and takes less memory to
// run the iterations one by one on the whole image.
inline constexpr int kMaxReachOfBlock = 320;

// Iterates on a block, over an area that shrinks by the reach of each iteration.
class Iterations {
 public:
  // `margin` is how much of the block's margin there would be without the image's border.
  Iterations(const LabBlock& block, const Settings& settings, int margin)
      : block_(block), settings_(settings), margin_(margin) {}

  // Goes on until `count` iterations are done.
  const ColorPlanes& advance_to(int count);

 private:
  const LabBlock& block_;
  Settings settings_;
  int margin_;
  int done_ = 0;
  ColorPlanes latest_;
  ColorPlanes spare_;
};

// Writes `area` of the output.
void smooth(const Image& input, Image& output, const Rect& area, const Settings& settings,
            const ParallelFor& parallel_for);

// Gives null for no iterations.
std::unique_ptr<Image> smooth_whole(const Image& input, const Settings& settings, const Host& host);

}  // namespace edgewise::bilateral
