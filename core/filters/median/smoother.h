// SPDX-License-Identifier: LGPL-3.0-or-later
// Weighted median and mode filters, after the poster of L. Sheng, K. N. Ngan and T.-W. Hui,
// "Accelerating the Distribution Estimation for the Weighted Median/Mode Filters", ACCV 2014.
#pragma once

#include <cstdint>

#include "filters/guided/smoother.h"
#include "filters/median/models.h"
#include "ops/palette/sampling.h"

namespace edgewise::median {

enum class Models : uint8_t { kUniform, kAdaptive };

struct Settings {
  Statistic statistic = Statistic::kMedian;
  int radius = 0;
  // As in the guided filter, but a part of the guide's range if that is over 1.
  double smoothing = 0;
  Models models = Models::kAdaptive;
  Weighting weighting = Weighting::kGuided;
  int model_count = 0;  // 0 takes a count that suits the models
};

// From measure_range(). Without a guide, both are the input's.
struct Ranges {
  ValueRange input;
  ValueRange guide;
};

int reach(const Settings& settings);

// Writes `area` of the output. Without a guide, the input's plain 3 x 3 median guides: a speck that
// guided itself would count as an edge, and stay.
void smooth(const guided::Images& images, const Rect& area, const Settings& settings,
            const Ranges& ranges, const ParallelFor& parallel_for);

}  // namespace edgewise::median
