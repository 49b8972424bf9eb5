// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

#include "filters/cooccurrence/model.h"
#include "image/pixels.h"
#include "ops/palette/nearest_center.h"

namespace edgewise::cooccurrence {

// The paper's guidance image T, and how much each pixel counts. Both cover the same area.
struct Guide {
  Guide() = default;
  explicit Guide(const Rect& area) { reset(area); }

  void reset(const Rect& area) {
    labels.reset(area);
    weight.reset(area);
  }

  Plane<int32_t> labels;
  Plane<float> weight;
};

// Gives each pixel the label of its cluster.
class Labeller {
 public:
  // A colour far from every centre is one that was never learned. It loses the part `distrust` of
  // its weight, so with 1 it neither changes nor spreads.
  Labeller(const Palette& palette, const ColorSpace& space, float distrust = 0);

  // Unpacks the rows of `packed` into `color` and `guide`, which span the same columns.
  void label(const Plane<float>& packed, ColorPlanes& color, Guide& guide) const;

  [[nodiscard]] int clusters() const { return static_cast<int>(inverse_limits_.size()); }

 private:
  void label_run(const ColorPlanes& color, int x, int y, int count, Guide& guide) const;

  const ColorSpace& space_;
  NearestCenter nearest_;
  bool has_grey_levels_;
  float distrust_;
  std::vector<float> inverse_limits_;  // 1 / the squared distance at which a colour turns foreign
  float tightest_inverse_limit_ = 0;
};

}  // namespace edgewise::cooccurrence
