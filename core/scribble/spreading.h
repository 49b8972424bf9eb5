// SPDX-License-Identifier: LGPL-3.0-or-later
// Spreads a few marks to whole regions. Regions are found on a very small copy of the photo, and
// their edges on ever larger ones.
#pragma once

#include <functional>
#include <vector>

#include "scribble/color_models.h"
#include "scribble/seeds.h"

namespace edgewise::scribble {

// The photo, from the finest raster to the coarsest.
struct Pyramid {
  Pyramid(const Image& photo, const ParallelFor& parallel_for);

  [[nodiscard]] int factor() const { return levels[0].factor; }
  [[nodiscard]] Map to_finest(const Map& labels) const;
  [[nodiscard]] Map to_coarsest(const Map& labels) const;

  std::vector<Raster> levels;
  ImageFormat format;
};

// The labels of the finest raster. With `connected`, a part of the object that holds no mark goes
// to the background. `seeds` are on the finest raster too.
Map spread(const Pyramid& photo, const Seeds& seeds, bool connected,
           const ParallelFor& parallel_for);

struct Settling {
  int radius;
  float color_share;  // below 1, so that colour alone starts no new region
};

// Moves rough labels to the raster's edges. rough(label) is 1 where that label is expected.
Map settle(const Raster& photo, const std::function<Map(int label)>& rough,
           const ColorModels& models, const Settling& settling, const ParallelFor& parallel_for);

// Takes labels from the coarsest raster to the finest. `marks` has a map for each raster, or none.
Map sharpen(const Pyramid& photo, Map labels, const ColorModels& models,
            const std::vector<Map>& marks, const ParallelFor& parallel_for);

// 1 where the map has the label, and 0 elsewhere.
Map where_is(const Map& labels, int label);

}  // namespace edgewise::scribble
