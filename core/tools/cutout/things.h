// SPDX-License-Identifier: LGPL-3.0-or-later
// The people, animals and things of a photo, which a texture's region should keep out of.
#pragma once

#include "tools/cutout/segmenter.h"

namespace edgewise::cutout {

class Things {
 public:
  // Asks at a grid of points, which takes about as long as the network's first look at the photo.
  explicit Things(const Segmenter& segmenter);

  // 1 on each thing that is not marked, and lies mostly outside `region`. Both maps cover the
  // photo, at any size. The result has the region's.
  [[nodiscard]] Map unmarked(const Map& region, const Map& marked) const;

 private:
  std::vector<Map> masks_;
};

}  // namespace edgewise::cutout
