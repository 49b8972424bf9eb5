// SPDX-License-Identifier: LGPL-3.0-or-later
// The steps of the adaptive models.
#pragma once

#include "filters/median/models.h"

namespace edgewise::median {

// The number of each pixel's set, for the histograms' `weighted` pixels.
Plane<float> split_into_sets(const Histograms& histograms);

// These describe each set by its share, mean and variance, and take the statistic of the mixture.
void solve_guided_sets(const Histograms& histograms, const Plane<float>& labels,
                       Statistic statistic, ColorPlanes& result);
void solve_transformed_sets(const Histograms& histograms, const Plane<float>& labels,
                            Statistic statistic, ColorPlanes& result);

}  // namespace edgewise::median
