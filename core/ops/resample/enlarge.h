// SPDX-License-Identifier: LGPL-3.0-or-later
// Larger copies. Each is made a part at a time, and does not depend on where the parts are cut.
#pragma once

#include "image/raster.h"

namespace edgewise {

// Bilinear: `area` of a copy whose pixels are `ratio` times as small. `map` may lie anywhere.
Map enlarged(const Map& map, const Rect& area, double ratio);

// Bilinear: `part` of a copy that covers `area`. Both that and the map start at (0, 0).
Map stretched_onto(const Map& map, const Rect& area, const Rect& part);
inline Map stretched_onto(const Map& map, const Rect& area) {
  return stretched_onto(map, area, area);
}

// The same by Catmull-Rom's spline. The rest of a row's last vector is finite.
Map stretched_cubic(const Map& map, const Rect& area, const Rect& part);

// Stretched or averaged, whichever suits the sizes.
Map resized_onto(const Map& map, const Rect& area);

enum class Interpolation : bool { kBilinear, kNearest };

// An image that is stretched as it is read. A pixel counts by its alpha.
class StretchedImage : public ReadOnlyImage {
 public:
  StretchedImage(const Image& small, const Rect& bounds, Interpolation interpolation)
      : ReadOnlyImage(bounds, small.format()), small_(small), interpolation_(interpolation) {}

 private:
  void fill(Plane<float>& packed) const override;

  const Image& small_;
  Interpolation interpolation_;
};

}  // namespace edgewise
