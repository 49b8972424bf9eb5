// SPDX-License-Identifier: LGPL-3.0-or-later
// From a model's counts to the weights that filtering uses. docs/co-occurrence.md gives the
// reasons.
#pragma once

#include <optional>
#include <vector>

#include "filters/cooccurrence/model.h"

namespace edgewise::cooccurrence {

// Decides where the selected texture is. A pixel's evidence is averaged over the texture around
// it, and the filter fades in as that average rises from `closed` to `open`.
struct Gate {
  std::vector<float> evidence;  // for each cluster; its mean over the selection is 1
  Matrix affinity;
  float closed = 0;
  float open = 1;
};

struct Weights {
  // M of equation 6. Each row is scaled to a maximum of 1, and its diagonal is above 0.
  Matrix affinity;
  std::optional<Gate> gate;
  float distrust = 0;  // of foreign colours; see Labeller
};

// With both at 0, this is the paper's formula for hard assignment.
Weights derive_weights(const Model& model, double softness, double selectivity);

}  // namespace edgewise::cooccurrence
