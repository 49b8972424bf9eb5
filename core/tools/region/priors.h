// SPDX-License-Identifier: LGPL-3.0-or-later
// The priors and the first guess at a region, from a patch or from a model.
#pragma once

#include "tools/region/random_field.h"

namespace edgewise::region {

// As in Priors. Both maps lie on the overview: `patch` is from 0 to 1, and `stroked` is 1 under
// white strokes and -1 under black ones.
Values seeds_of(const CellGraph& graph, const Map& patch, const Map& stroked);

// `seeds` is as in Priors, and at least one must be above 0.5.
Priors priors_from_patch(const CellGraph& graph, Values seeds, const Weights& weights);

// `cues` must have the model's bins.
Priors priors_from_model(const CellGraph& graph, const CueMaps& cues, const RandomField& field,
                         const Model& model);

}  // namespace edgewise::region
