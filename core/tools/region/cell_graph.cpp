// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/cell_graph.h"

#include <cmath>
#include <map>
#include <numeric>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"

namespace edgewise::region {
namespace {

constexpr PerCue<float> kCueShares{0.3F, 0.22F, 0.24F, 0.13F,
                                   0.11F};  // each cue's share of `dissimilarity`
constexpr int kLookalikes = 10;
constexpr float kEdgeBlur = 1;         // pixels
constexpr float kFaintestEdge = 0.5F;  // Lab units a pixel; a gentler slope is only shading
constexpr float kPatternGap = 0.35F;   // at this gap of grain, a neighbour is pooled by 1/e

Histograms count_bins(const Cells& cells, const CueMaps& cues, Cue cue, const Map& weight) {
  const Plane<int32_t>& labels = cues.labels[cue];
  const int size = static_cast<int>(cues.bins[cue].size());
  Histograms counts(cells.count(), size);
  for_each_pixel(weight.area(), [&](int x, int y) {
    if (cells.index(x, y) != Cells::kNone) {
      counts[cells.index(x, y)][labels(x, y)] += weight(x, y);
    }
  });
  return softened(counts, cue, cues.bins[cue]);
}

Map slope_of(const Raster& lab) {
  const Rect area = lab.area();
  Map squares(area, 1, 0);
  for (const Map& plane : lab.color.all()) {
    const Map smooth = blurred_within(plane, lab.weight, kEdgeBlur);
    for_each_pixel(area, [&](int x, int y) {
      const float dx = smooth(std::min(x + 1, area.width - 1), y) - smooth(std::max(x - 1, 0), y);
      const float dy = smooth(x, std::min(y + 1, area.height - 1)) - smooth(x, std::max(y - 1, 0));
      squares(x, y) += (dx * dx + dy * dy) / 4;
    });
  }
  return map_of(area, [&](int x, int y) { return std::sqrt(squares(x, y)); });
}

std::vector<Border> find_borders(const Cells& cells, const Raster& lab) {
  const Map slope = slope_of(lab);
  std::map<std::pair<int, int>, Border> found;
  for_each_pixel(lab.area(), [&](int x, int y) {
    for (const auto& [i, j] : {std::pair{x + 1, y}, std::pair{x, y + 1}}) {
      if (!lab.area().contains(i, j)) {
        continue;
      }
      const auto [a, b] = std::minmax(cells.index(x, y), cells.index(i, j));
      if (a != b && a != Cells::kNone) {
        Border& border = found.try_emplace({a, b}, Border{a, b}).first->second;
        border.length += 1;
        border.edge += (slope(x, y) + slope(i, j)) / 2;
      }
    }
  });
  const Values inner = cells.means_of(slope);
  std::vector<Border> borders;
  for (auto& [pair, border] : found) {
    border.edge = std::log((border.edge / border.length + kFaintestEdge) /
                           (std::min(inner[border.a], inner[border.b]) + kFaintestEdge));
    border.edge = std::max(border.edge, 0.0F);
    border.length /= static_cast<float>(cells.side);
    borders.push_back(border);
  }
  return borders;
}

// Equation 6 between cells: colours that often lie side by side are one texture, however unlike.
void measure_pair_rarity(const Histograms& colors, std::vector<Border>& borders) {
  const int bins = colors.bins();
  Histograms around(colors.cells(), bins);
  for (const Border& border : borders) {
    add_scaled(colors[border.a], 1, around[border.b]);
    add_scaled(colors[border.b], 1, around[border.a]);
  }
  Histograms pairs(bins, bins);
  Values totals(bins, kMinWeight);
  for (int cell = 0; cell < colors.cells(); ++cell) {
    for (int bin = 0; bin < bins; ++bin) {
      add_scaled(around[cell], colors[cell][bin], pairs[bin]);
    }
    add_scaled(around[cell], 1, totals);
  }
  for_each_pixel({0, 0, bins, bins}, [&](int a, int b) { pairs[a][b] /= totals[a] * totals[b]; });
  std::vector<Values> pulls;
  Values own;
  for (int cell = 0; cell < colors.cells(); ++cell) {
    pulls.push_back(pairs.times(colors[cell]));
    own.push_back(std::sqrt(dot(pulls.back(), colors[cell])));
  }
  for (Border& border : borders) {
    const float affinity = dot(pulls[border.a], colors[border.b]) / own[border.a] / own[border.b];
    border.pair_rarity = 1 - std::min(affinity, 1.0F);
  }
}

float gap_between(const Histograms& roots, int a, int b) {
  return std::max(1 - dot(roots[a], roots[b]), 0.0F);
}

// One cell may hold a single stripe or spot. With the neighbours of its kind, it holds the texture.
Histograms pooled(const Histograms& shares, const std::vector<Border>& borders) {
  Histograms sums(shares.cells(), shares.bins());
  for (const Border& border : borders) {
    const float affinity = (1 - border.pair_rarity) * (1 - border.pair_rarity) *
                           std::exp(-border.grain_gap / kPatternGap);
    add_scaled(shares[border.a], affinity, sums[border.b]);
    add_scaled(shares[border.b], affinity, sums[border.a]);
  }
  for (int cell = 0; cell < shares.cells(); ++cell) {
    add_scaled(shares[cell], 1, sums[cell]);
    scale_to_one(sums[cell]);
  }
  return sums;
}

Map compare_all(const PerCue<Histograms>& roots, const ParallelFor& parallel_for) {
  const int count = roots[0].cells();
  Histograms joined(count, std::transform_reduce(roots.begin(), roots.end(), 0, std::plus{},
                                                 [](const Histograms& h) { return h.bins(); }));
  for (int cell = 0; cell < count; ++cell) {
    for (int cue = 0, first = 0; cue < kCues; first += roots[cue++].bins()) {
      add_scaled(roots[cue][cell], std::sqrt(kCueShares[cue]), joined[cell].subspan(first));
    }
  }
  Map dissimilarity({0, 0, count, count}, 1, 0);
  parallel_for(count, [&](int a) {
    for (int b = 0; b < a; ++b) {
      dissimilarity(b, a) = gap_between(joined, a, b);
    }
  });
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < a; ++b) {
      dissimilarity(a, b) = dissimilarity(b, a);
    }
  }
  return dissimilarity;
}

std::vector<std::vector<int>> find_lookalikes(const Map& dissimilarity,
                                              const std::vector<Border>& borders,
                                              const ParallelFor& parallel_for) {
  const int count = dissimilarity.area().width;
  Plane<uint8_t> touch(dissimilarity.area(), 1, 0);
  for (const Border& border : borders) {
    touch(border.a, border.b) = touch(border.b, border.a) = 1;
  }
  std::vector<std::vector<int>> lookalikes(count);
  parallel_for(count, [&](int cell) {
    std::vector<std::pair<float, int>> others;
    for (int other = 0; other < count; ++other) {
      if (other != cell && touch(other, cell) == 0) {
        others.emplace_back(dissimilarity(other, cell), other);
      }
    }
    const auto end = others.begin() + std::min<ptrdiff_t>(kLookalikes, std::ssize(others));
    std::ranges::partial_sort(others, end);
    std::transform(others.begin(), end, std::back_inserter(lookalikes[cell]),
                   [](const auto& other) { return other.second; });
  });
  return lookalikes;
}

}  // namespace

CellGraph::CellGraph(const Overview& overview, const CueMaps& cues, const ParallelFor& parallel_for)
    : cells(overview.lab) {
  parallel_for(kCues + 1, [&](int task) {
    const int cue = task - 1;
    if (cue < 0) {
      borders = find_borders(cells, overview.lab);
      return;
    }
    shares[cue] = count_bins(cells, cues, static_cast<Cue>(cue), overview.lab.weight);
  });
  measure_pair_rarity(shares[kColorCue], borders);
  const Histograms colors = shares[kColorCue].roots();
  const Histograms grains = shares[kGrainCue].roots();
  for (Border& border : borders) {
    border.color_gap = gap_between(colors, border.a, border.b);
    border.grain_gap = gap_between(grains, border.a, border.b);
  }
  for (int cue = 0; cue < kCues; ++cue) {
    wide_roots[cue] = pooled(shares[cue], borders).roots();
    for (Border& border : borders) {
      border.wide_gap[cue] = gap_between(wide_roots[cue], border.a, border.b);
    }
  }
  dissimilarity = compare_all(wide_roots, parallel_for);
  lookalikes = find_lookalikes(dissimilarity, borders, parallel_for);
}

}  // namespace edgewise::region
