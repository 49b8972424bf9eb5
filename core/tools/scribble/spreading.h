// SPDX-License-Identifier: LGPL-3.0-or-later
// Spreads a few marks to whole regions. Regions are found on a very small copy of the photo, and
// their edges on ever larger ones.
#pragma once

#include <functional>
#include <vector>

#include "tools/scribble/color_models.h"
#include "tools/scribble/seeds.h"

namespace edgewise::scribble {

// The photo, from the finest raster to the coarsest.
struct Pyramid {
  Pyramid(const Image& photo, const ParallelFor& parallel_for);

  [[nodiscard]] int factor() const { return levels[0].factor; }
  [[nodiscard]] Labels to_finest(const Labels& labels) const;
  [[nodiscard]] Labels to_coarsest(const Labels& labels) const;

  std::vector<Raster> levels;
  ImageFormat format;
};

enum class Evidence : bool {
  kColors,             // saved background effects depend on this result
  kColorsAndPatterns,  // only for one object, which also seldom covers the far parts of the border
};

// The labels of the finest raster. With `connected`, a part of the object that holds no mark goes
// to the background. `seeds` are on the finest raster too.
Labels spread(const Pyramid& photo, const Seeds& seeds, bool connected,
              const ParallelFor& parallel_for, Evidence evidence = Evidence::kColors);

struct EdgeRefinement {
  int radius;
  float color_share;  // below 1, so that colour alone starts no new region
};

// Moves rough labels to the raster's edges. rough(label) is 1 where that label is expected.
Labels settle(const Raster& photo, const std::function<Map(Label)>& rough,
              const ColorModels& models, const EdgeRefinement& refinement,
              const ParallelFor& parallel_for);

// Takes labels from the coarsest raster to the finest. `marks` has a map for each raster, or none.
Labels sharpen(const Pyramid& photo, Labels labels, const ColorModels& models,
               const std::vector<Labels>& marks, const ParallelFor& parallel_for);

}  // namespace edgewise::scribble
