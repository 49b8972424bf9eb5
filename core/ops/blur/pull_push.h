// SPDX-License-Identifier: LGPL-3.0-or-later
// Weighted means, which wider ones carry into the gaps: the pull-push of S. Gortler et al., "The
// Lumigraph", SIGGRAPH 1996.
#pragma once

#include <span>
#include <vector>

#include "image/raster.h"

namespace edgewise {

struct PullPush {
  int scales;
  int growth;          // of a cell's side, from each scale to the next
  double blur;         // cells
  float least_weight;  // with less, the next coarser scale speaks for a place
};

struct ScaleMeans {
  std::vector<Map> means;
  Map weight;  // that this scale has of its own
};

// From fine to coarse. The sums are weighted already, and all maps start at (0, 0). Beyond the last
// scale stands the mean of the whole.
std::vector<ScaleMeans> pull_push(std::vector<Map> sums, Map weight, const PullPush& settings,
                                  const ParallelFor& parallel_for);

// Only the finest means, of scales that double up to the whole area.
std::vector<Map> spread_sums(std::vector<Map> sums, Map weight);

// The same for values that are not weighted yet.
std::vector<Map> spread(std::span<const Map> values, const Map& weight);

}  // namespace edgewise
