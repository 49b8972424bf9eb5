// SPDX-License-Identifier: LGPL-3.0-or-later
// A two-label random field over the cells. As in GrabCut (C. Rother et al., SIGGRAPH 2004), each
// round learns the unary terms of both labels from the last labelling, which brings in a shaded
// side. The pairwise term is quadratic, so Gauss-Seidel sweeps take the place of a graph cut.
#pragma once

#include "tools/region/links.h"
#include "tools/region/model.h"
#include "tools/region/weights.h"

namespace edgewise::region {

struct Priors {
  Values guess;     // for each cell, from 0 to 1
  Values log_odds;  // from all but the cell's own cues
  Values seeds;     // from -1, where the user rules the cell out, to 1
  // What is known of the sides beforehand. Either histogram of a cue may be empty.
  PerCue<Sides> known = {};
  float weight_of_known = 0;  // against 1 for what the guess shows
};

class RandomField {
 public:
  // `cohesion` multiplies the pairwise weights.
  RandomField(const CellGraph& graph, float cohesion, const Weights& weights);

  // The log odds of each cell by its cues alone.
  [[nodiscard]] Values unary_odds(const PerCue<Sides>& sides) const;

  // From 0 to 1 for each cell. `bias` is added to its log odds.
  [[nodiscard]] Values solve(const Priors& priors, float bias) const;

  // The histograms of the cells that are chosen, and of the others. It leaves the bins empty.
  [[nodiscard]] PerCue<Sides> sides_of(const Values& chosen) const;

 private:
  const CellGraph& graph_;
  const Weights& weights_;
  Links pairwise_;
};

}  // namespace edgewise::region
