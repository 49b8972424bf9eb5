// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/priors.h"

#include <cmath>
#include <limits>
#include <numeric>

#include "ops/maps/maps.h"
#include "tools/region/distances.h"

namespace edgewise::region {
namespace {

// Of the gaps within a patch.
constexpr float kUsualSpread = 0.05F;
constexpr float kLeastSpread = 0.01F;

constexpr float kStrokeInCell = 0.05F;  // of a cell; a stroke that only grazes it covers less

// Cells are of a kind up to about this gap. A kind with less than this share of the patch is an
// outlier.
constexpr float kSameKindGap = 0.28F;
constexpr float kOutlierShare = 0.45F;

// A black stroke takes away what is this many times as near to it as to the patch. So it takes all
// of a separate thing, and little more than itself out of the patch's own.
constexpr float kNearerToStroke = 3;
constexpr float kPriorOfStroke = 8;  // log odds

constexpr float kModelHistogramWeight = 2;  // against 1 for what the guess shows
// Log odds against any cell. With no patch to grow from, a mere likeness must not be enough.
constexpr float kBiasAgainstModel = 0.5F;
// The weight of the model's own odds, besides what is learned.
constexpr float kPriorOfModel = 0.5F;
// A colour is new to a model beyond so many spreads of its nearest bin, plus a margin in Lab units
// for another exposure.
constexpr float kKnownSpreads = 2.5F;
constexpr float kKnownMargin = 6;
constexpr float kPriorOfNewColor = 12;  // log odds, for a cell that has only such colours

// N. Otsu, 1979: the threshold that leaves the least variance within the two classes.
float best_split(const Values& values, const Values& weights) {
  std::vector<size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) { return values[i]; });
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double mean = dot(values, weights) / total;
  double mass = 0;
  double moment = 0;
  std::pair<double, float> best{-1, 0};
  for (size_t i = 0; i + 1 < order.size(); ++i) {
    mass += weights[order[i]] / total;
    moment += values[order[i]] * weights[order[i]] / total;
    best =
        std::max(best, {std::pow(mean * mass - moment, 2) / (mass * (1 - mass)), values[order[i]]});
  }
  return best.second;
}

template <class Value>
Values for_cells(const CellGraph& graph, const Value& value) {
  Values values(graph.count());
  for (int cell = 0; cell < graph.count(); ++cell) {
    values[cell] = static_cast<float>(value(cell));
  }
  return values;
}

// How unlike the patch as a whole each cell is.
Values gaps_from(const CellGraph& graph, const PerCue<Sides>& patch, const Weights& weights) {
  PerCue<Values> gaps;
  for (int cue = 0; cue < kCues; ++cue) {
    Values roots = patch[cue].inside;
    std::ranges::transform(roots, roots.begin(), [](float share) { return std::sqrt(share); });
    gaps[cue] = Values(graph.count(), 1);
    add_scaled(graph.wide_roots[cue].times(roots), -1, gaps[cue]);
  }
  return for_cells(graph, [&](int cell) {
    const float turn = std::max(gaps[kDirectionCue][cell], 0.0F);
    return weights.distance_color * gaps[kColorCue][cell] +
           weights.distance_grain * gaps[kGrainCue][cell] +
           weights.distance_shape * gaps[kShapeCue][cell] + weights.distance_direction * turn +
           weights.distance_crossing * std::pow(turn, weights.crossing_power);
  });
}

// How unlike the nearest of the chosen cells each cell is.
Values gaps_from_nearest(const CellGraph& graph, const std::vector<bool>& chosen) {
  Values gaps(graph.count(), 1);
  for (int cell = 0; cell < graph.count(); ++cell) {
    if (chosen[cell]) {
      std::ranges::transform(gaps, std::span(graph.dissimilarity.row(cell), gaps.size()),
                             gaps.begin(), std::ranges::min);
    }
  }
  return gaps;
}

void apply_black_strokes(const CellGraph& graph, const Weights& weights, Priors& priors) {
  const auto paths_from = [&](float sign) {
    return path_costs(graph,
                      for_cells(graph,
                                [&](int cell) {
                                  return sign * priors.seeds[cell] > 0.5F
                                             ? 0
                                             : kNearerToStroke * weights.farthest_path;
                                }),
                      weights);
  };
  const Values from_patch = paths_from(1);
  const Values from_stroke = paths_from(-1);
  for (int cell = 0; cell < graph.count(); ++cell) {
    if (kNearerToStroke * from_stroke[cell] <
        std::min(from_patch[cell], weights.farthest_path / 2)) {
      priors.guess[cell] = 0;
      priors.log_odds[cell] -= kPriorOfStroke;
    }
  }
}

// A hasty patch catches a bit of a neighbour, which would then grow like the texture itself. This
// drops such cells. `patch` is from 0 to 1 for each cell.
Values without_outliers(const CellGraph& graph, Values patch) {
  Values shares = for_cells(graph, [&](int cell) { return patch[cell] * graph.cells.areas[cell]; });
  scale_to_one(shares);
  const Values affinity = for_cells(graph, [&](int cell) {
    float sum = 0;
    for (int other = 0; patch[cell] > 0 && other < graph.count(); ++other) {
      sum +=
          shares[other] * (1 - smooth_step(graph.dissimilarity(other, cell), 0, 2 * kSameKindGap));
    }
    return sum;
  });
  // A small patch of its own, as in the shade, touches none of the prevailing kind and so stays.
  const float least = kOutlierShare * std::ranges::max(affinity);
  for (const Border& border : graph.borders) {
    for (const auto& [cell, other] : {std::pair{border.a, border.b}, {border.b, border.a}}) {
      if (affinity[cell] < least && affinity[other] >= least) {
        patch[cell] = 0;
      }
    }
  }
  return patch;
}

}  // namespace

Values seeds_of(const CellGraph& graph, const Map& patch, const Map& stroked) {
  const Cells& cells = graph.cells;
  Values seeds = without_outliers(graph, cells.means_of(patch));
  // A faint or tiny patch still marks something.
  const float most = std::max(std::ranges::max(seeds), std::numeric_limits<float>::min());
  const Values strokes = cells.means_of(stroked);
  float weakest = kStrokeInCell;
  if (const float whitest = std::ranges::max(strokes); whitest > 0) {
    weakest = std::min(weakest, whitest);
  }
  std::ranges::transform(seeds, strokes, seeds.begin(), [&](float share, float stroke) {
    return std::abs(stroke) >= weakest ? std::copysign(1.0F, stroke) : share / most;
  });
  return seeds;
}

Priors priors_from_patch(const CellGraph& graph, Values seeds, const Weights& weights) {
  Priors priors;
  priors.seeds = std::move(seeds);
  priors.weight_of_known = weights.patch_histogram;
  std::vector<bool> in_patch;
  std::ranges::transform(priors.seeds, std::back_inserter(in_patch),
                         [](float seed) { return seed > 0.5F; });
  Values patch = for_cells(graph, [&](int cell) {
    return std::max(priors.seeds[cell], 0.0F) * graph.cells.areas[cell];
  });
  scale_to_one(patch);
  for (int cue = 0; cue < kCues; ++cue) {
    priors.known[cue].inside = graph.shares[cue].mixed(patch);
  }
  const Values gaps = gaps_from(graph, priors.known, weights);
  const Values nearest = gaps_from_nearest(graph, in_patch);
  const Values path = path_costs(graph,
                                 for_cells(graph,
                                           [&](int cell) {
                                             return std::min(weights.path_jump * nearest[cell],
                                                             weights.farthest_path);
                                           }),
                                 weights);
  const Values boundaries = merging_costs(graph, in_patch, weights);
  const float scale =
      std::pow(kUsualSpread / (dot(gaps, patch) + kLeastSpread), weights.spread_power);
  const Values merging = for_cells(graph, [&](int cell) {
    return std::min(scale * boundaries[cell], weights.merging_jump * nearest[cell]);
  });

  const Values distance = for_cells(graph, [&](int cell) {
    return gaps[cell] + weights.distance_path * path[cell] +
           weights.distance_merging * merging[cell];
  });
  const float limit = std::max(weights.guess_share * best_split(distance, graph.cells.areas),
                               dot(distance, patch) + weights.guess_margin);
  priors.guess =
      for_cells(graph, [&](int cell) { return in_patch[cell] || distance[cell] < limit; });
  priors.log_odds = for_cells(graph, [&](int cell) {
    return weights.prior_bias + weights.prior_distance * (limit - distance[cell]) -
           weights.prior_path * path[cell] - weights.prior_merging * merging[cell];
  });
  if (std::ranges::min(priors.seeds) < -0.5F) {
    apply_black_strokes(graph, weights, priors);
  }
  return priors;
}

Priors priors_from_model(const CellGraph& graph, const CueMaps& cues, const RandomField& field,
                         const Model& model) {
  Priors priors;
  priors.seeds.resize(graph.count());
  priors.weight_of_known = kModelHistogramWeight;
  std::ranges::copy(model.cues, priors.known.begin());
  const Values odds = field.unary_odds(priors.known);
  const Values is_new = graph.cells.means_of(map_of(cues.color[0].area(), [&](int x, int y) {
    const auto& [center, spread] = cues.bins[kColorCue][cues.labels[kColorCue](x, y)];
    return std::hypot(cues.color[0](x, y) - center[0], cues.color[1](x, y) - center[1],
                      cues.color[2](x, y) - center[2]) > kKnownSpreads * spread + kKnownMargin;
  }));
  priors.log_odds = for_cells(graph, [&](int cell) {
    return kPriorOfModel * odds[cell] - kBiasAgainstModel - kPriorOfNewColor * is_new[cell];
  });
  priors.guess = for_cells(graph, [&](int cell) { return odds[cell] + priors.log_odds[cell] > 0; });
  return priors;
}

}  // namespace edgewise::region
