// SPDX-License-Identifier: LGPL-3.0-or-later
// Takes maps from a raster to the full image, after J. Kopf et al., "Joint Bilateral Upsampling",
// SIGGRAPH 2007. A pixel takes a mean of the nine cells around it, mostly of those of its own
// colour. So edges are as sharp as the image's, and no value is overshot.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "image/raster.h"

namespace edgewise {

class Upsampler {
 public:
  Upsampler(Raster guide, std::vector<Map> maps);

  [[nodiscard]] const std::vector<Map>& maps() const { return maps_; }

  // `image` is the one that the guide was reduced from.
  [[nodiscard]] std::vector<Map> enlarge(const Image& image, const Rect& area) const;

  // Calls take(tile, maps) for small tiles that cover `area`.
  void for_each_tile(const Image& image, const Rect& area, const ParallelFor& parallel_for,
                     const std::function<void(const Rect&, std::vector<Map>&)>& take) const;

 private:
  Raster guide_;
  std::vector<Map> maps_;
  Plane<uint8_t> is_flat_;  // whether the nine cells agree
};

}  // namespace edgewise
