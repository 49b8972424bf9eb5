// SPDX-License-Identifier: LGPL-3.0-or-later
// Improves a guess at a region. It learns both sides from the guess, judges every cell again, and
// lets neighbours even out the verdicts. Learning from the whole guess brings in the shaded side.
#pragma once

#include "tools/region/links.h"
#include "tools/region/model.h"

namespace edgewise::region {

struct Brief {
  Values guess;  // for each cell, from 0 to 1
  Values prior;  // log odds from all that is not the cell's looks
  Values pins;   // from -1, where the user rules the cell out, to 1
  // What is known of the sides beforehand. Either histogram of a cue may be empty.
  PerCue<Sides> known = {};
  float trust_in_known = 0;  // against 1 for what the guess shows
};

class Jury {
 public:
  // `cohesion` multiplies the ties between neighbours.
  Jury(const Scene& scene, float cohesion);

  // The log odds of each cell by its looks alone.
  [[nodiscard]] Values odds_by(const PerCue<Sides>& sides) const;

  // From 0 to 1 for each cell. `leniency` is added to its log odds.
  [[nodiscard]] Values decide(const Brief& brief, float leniency) const;

  // The histograms of the cells that are chosen, and of the others. It leaves the bins empty.
  [[nodiscard]] PerCue<Sides> sides_of(const Values& chosen) const;

 private:
  const Scene& scene_;
  Links ties_;
};

}  // namespace edgewise::region
