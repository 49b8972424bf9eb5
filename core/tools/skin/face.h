// SPDX-License-Identifier: LGPL-3.0-or-later
// The face that some marks lie on.
#pragma once

#include "tools/skin/region.h"

namespace edgewise::skin {

struct Face {
  double width = 0;  // in the pixels that it was measured on
  // Whether dark features lie within the skin, as eyes and a mouth do, and a wall or sand has none.
  bool has_features = false;
};

// `seeds` covers the pixels, and is not blank. `level` is as for Tones.
Face measure_face(const Raster& pixels, const Map& seeds, float level,
                  const ParallelFor& parallel_for);

// 1 wherever `marks` has any paint.
Map marks_on(const Rect& area, const Map& marks);

}  // namespace edgewise::skin
