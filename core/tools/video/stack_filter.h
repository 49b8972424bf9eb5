// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <vector>

#include "image/raster.h"

namespace edgewise::video {

// The guided filter over a stack of aligned frames, for the one in its middle.
class StackFilter {
 public:
  StackFilter(const Raster& middle, float smoothing);

  // A frame counts less where it differs from the middle one by more than noise would.
  void add(const Raster& frame);

  // Fills `area`. The frames must reach 2 x radius + 1 further, or to the image's border.
  [[nodiscard]] ColorPlanes result(int radius, const Rect& area) const;

 private:
  const Raster& middle_;
  float epsilon_;
  std::vector<Map> moments_;  // the sums over the stack of w, w I and w I Iᵀ
};

}  // namespace edgewise::video
