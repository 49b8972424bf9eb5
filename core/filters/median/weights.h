// SPDX-License-Identifier: LGPL-3.0-or-later
// The edge-aware weights w(x, y) of the local histogram. They are never written down: all that the
// models need is to filter a plane with them.
#pragma once

#include <cstdint>
#include <memory>

#include "filters/guided/engine.h"

namespace edgewise::median {

enum class Weighting : uint8_t { kGuided, kDomainTransform };

class Weights {
 public:
  Weights() = default;
  Weights(const Weights&) = delete;
  Weights& operator=(const Weights&) = delete;
  virtual ~Weights() = default;

  // Reads whole vectors of `values` within reach of the guide's area, and fills those of the area
  // in `mean`. A pixel's weights sum to 1, and some may be negative.
  virtual void average(const Plane<float>& values, Plane<float>& mean) = 0;
};

// Wide windows are summed over squares with this side, which makes little difference.
constexpr int cell_side(int radius) { return radius < 9 ? 1 : 2 + radius / 16; }

int reach(Weighting weighting, int radius);

// The guide's planes must outlive the result, and cover that reach.
std::unique_ptr<Weights> make_weights(Weighting weighting, const guided::Guide& guide,
                                      const ParallelFor& parallel_for);

}  // namespace edgewise::median
