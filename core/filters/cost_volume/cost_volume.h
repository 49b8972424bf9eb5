// SPDX-License-Identifier: LGPL-3.0-or-later
// C. Rhemann, A. Hosni, M. Bleyer, C. Rother and M. Gelautz, "Fast Cost-Volume Filtering for Visual
// Correspondence and Beyond", CVPR 2011. Each label's costs go through the guided filter, and the
// cheapest label wins. Labels are streamed, so memory does not grow with their number.
#pragma once

#include "filters/guided/map_filter.h"
#include "ops/labelling/labels.h"

namespace edgewise {

class CostVolume {
 public:
  CostVolume(const Raster& guide, int radius, float smoothing, const ParallelFor& parallel_for,
             int subsample = 1);

  // Of equal costs, the first wins. Gives the filtered costs.
  Map add(Label label, const Map& costs);

  [[nodiscard]] const Labels& winners() const { return winners_; }
  [[nodiscard]] const Map& least_costs() const { return least_; }

 private:
  guided::MapFilter filter_;
  ParallelFor parallel_for_;
  Labels winners_;
  Map least_;
};

}  // namespace edgewise
