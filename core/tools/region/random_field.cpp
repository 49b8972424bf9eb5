// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/random_field.h"

#include <cmath>

#include "ops/maps/maps.h"

namespace edgewise::region {
namespace {

constexpr int kRounds = 4;  // more let the guess drift from the patch
constexpr int kSweeps = 6;  // of Gauss-Seidel in a round, which starts from the last round's result

void add_known(const Values& known, float weight, Values& shares) {
  if (!known.empty()) {
    add_scaled(known, weight, shares);
    scale_to_one(shares);
  }
}

float mean_label(const std::vector<int>& cells, const Values& chosen) {
  float sum = 0;
  for (const int cell : cells) {
    sum += 2 * chosen[cell] - 1;
  }
  return cells.empty() ? 0 : sum / static_cast<float>(cells.size());
}

// Each score moves to the weighted mean of its unary term, its seed and its neighbours.
void relax(const Links& pairwise, float pairwise_scale, float seed_weight, const Values& unary,
           const Values& seeds, Values& scores) {
  const size_t count = scores.size();
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (size_t i = 0; i < count; ++i) {
      const size_t cell = sweep % 2 == 0 ? i : count - 1 - i;
      const float pull = seed_weight * std::abs(seeds[cell]);
      float sum = unary[cell] + pull * seeds[cell];
      float total = 1 + pull * std::abs(seeds[cell]);
      for (const auto& [to, weight] : pairwise[cell]) {
        sum += pairwise_scale * weight * scores[to];
        total += pairwise_scale * weight;
      }
      scores[cell] = sum / total;
    }
  }
}

}  // namespace

RandomField::RandomField(const CellGraph& graph, float cohesion, const Weights& weights)
    : graph_(graph), weights_(weights), pairwise_(links_of(graph, [&](const Border& border) {
        const float decay =
            weights.decay_pair_rarity * border.pair_rarity + weights.decay_edge * border.edge +
            weights.decay_color * border.color_gap + weights.decay_grain * border.grain_gap +
            weights.decay_wide_grain * border.wide_gap[kGrainCue] +
            weights.decay_shape * border.wide_gap[kShapeCue] +
            weights.decay_direction * border.wide_gap[kDirectionCue];
        return cohesion * weights.pairwise * border.length * std::exp(-decay);
      })) {}

Values RandomField::unary_odds(const PerCue<Sides>& sides) const {
  const PerCue<float> of_cues{weights_.unary_color, weights_.unary_tint, weights_.unary_grain,
                              weights_.unary_shape, weights_.unary_direction};
  Values odds(graph_.count());
  for (int cue = 0; cue < kCues; ++cue) {
    Values of_bins(sides[cue].inside.size());
    std::ranges::transform(
        sides[cue].inside, sides[cue].outside, of_bins.begin(), [&](float inside, float outside) {
          return std::log((inside + weights_.rare_share) / (outside + weights_.rare_share));
        });
    if (!of_bins.empty()) {
      add_scaled(graph_.shares[cue].times(of_bins), of_cues[cue], odds);
    }
  }
  return odds;
}

PerCue<Sides> RandomField::sides_of(const Values& chosen) const {
  Values inside(chosen.size());
  Values outside(chosen.size());
  std::ranges::transform(chosen, graph_.cells.areas, inside.begin(), std::multiplies{});
  std::ranges::transform(graph_.cells.areas, inside, outside.begin(), std::minus{});
  PerCue<Sides> sides;
  for (int cue = 0; cue < kCues; ++cue) {
    sides[cue] = {{}, graph_.shares[cue].mixed(inside), graph_.shares[cue].mixed(outside)};
  }
  return sides;
}

Values RandomField::solve(const Priors& priors, float bias) const {
  Values chosen = priors.guess;
  Values scores(chosen.size());
  for (int round = 0; round < kRounds; ++round) {
    PerCue<Sides> sides = sides_of(chosen);
    for (int cue = 0; cue < kCues; ++cue) {
      add_known(priors.known[cue].inside, priors.weight_of_known, sides[cue].inside);
      add_known(priors.known[cue].outside, priors.weight_of_known, sides[cue].outside);
    }
    Values unary = unary_odds(sides);
    for (int cell = 0; cell < graph_.count(); ++cell) {
      const float odds = unary[cell] + priors.log_odds[cell] + bias +
                         weights_.unary_lookalikes * mean_label(graph_.lookalikes[cell], chosen);
      unary[cell] = odds / std::sqrt(1 + odds * odds);  // bounded, so neighbours still count
    }
    relax(pairwise_, round + 1 < kRounds ? 1 : weights_.last_round_pairwise, weights_.seed, unary,
          priors.seeds, scores);
    std::ranges::transform(scores, priors.seeds, chosen.begin(), [&](float score, float seed) {
      return std::abs(seed) > 0.5F ? static_cast<float>(seed > 0)
                                   : logistic(weights_.logistic_gain * score);
    });
  }
  return chosen;
}

}  // namespace edgewise::region
