// SPDX-License-Identifier: LGPL-3.0-or-later
// A photo as a graph of cells: what each looks like, and how firmly it is tied to its neighbours.
#pragma once

#include <vector>

#include "ops/cues/cues.h"
#include "ops/cues/histograms.h"
#include "tools/region/cells.h"

namespace edgewise::region {

// Where two cells touch.
struct Border {
  int a = 0;
  int b = 0;
  float length = 0;  // in sides of a usual cell
  float edge = 0;    // how far the slope along it stands out from the slopes inside them, as a log
  float pair_rarity = 0;  // 0 if their colours often meet in the photo, up to 1 if they never do
  // Between their histograms, from 0 to 1. The wide ones take in their surroundings.
  float color_gap = 0;
  float grain_gap = 0;
  PerCue<float> wide_gap{};
};

struct CellGraph {
  CellGraph(const Overview& overview, const CueMaps& cues, const ParallelFor& parallel_for);

  [[nodiscard]] int count() const { return cells.count(); }

  Cells cells;
  PerCue<Histograms> shares;
  PerCue<Histograms> wide_roots;  // of each cell with its surroundings
  std::vector<Border> borders;
  Map dissimilarity;  // for each pair of cells, from 0 to 1
  // For each cell, the cells most like it that do not touch it.
  std::vector<std::vector<int>> lookalikes;
};

}  // namespace edgewise::region
