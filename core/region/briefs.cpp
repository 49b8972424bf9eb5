// SPDX-License-Identifier: LGPL-3.0-or-later
#include "region/briefs.h"

#include <cmath>
#include <numeric>

#include "ops/maps/maps.h"
#include "tools/region/distances.h"

namespace edgewise::region {
namespace {

// The weights for a patch were fitted together: see docs/finding-textures.md.
// A separate piece is reached by a jump, at these multiples of how unlike the patch it is.
constexpr float kPathJump = 15;
constexpr float kMergingJump = 6.8F;
constexpr float kFarthestPath = 7.5F;  // beyond it, all is equally far
// A cell's distance from the patch, for each unit of these measures.
constexpr float kWeightOfColor = 0.079F;
constexpr float kWeightOfGrain = 0.18F;
constexpr float kWeightOfShape = 0.19F;
constexpr float kWeightOfDirection = 0.24F;
constexpr float kWeightOfCrossing = 1.9F;  // for a pattern that runs wholly across the patch's
constexpr float kCrossingPower = 5;        // so that a pattern may bend
constexpr float kWeightOfPath = 1.1F;
constexpr float kWeightOfMerging = 1.2F;
// A varied patch has high walls within its own texture. Merging costs are scaled by this power of
// a usual patch's spread over its own.
constexpr float kSpreadPower = 0.35F;
constexpr float kUsualSpread = 0.05F;
constexpr float kLeastSpread = 0.01F;
// Of the distance that splits the photo best, for the first guess.
constexpr float kFirstShare = 0.57F;
// If the photo is all one texture, that split runs through it. So the guess also takes all that is
// at most this much farther than the patch's own cells are.
constexpr float kAlwaysNear = 0.19F;
// The prior, in log odds.
constexpr float kWelcome = 2;  // for a cell at no distance
constexpr float kPriorOfDistance = 0.76F;
constexpr float kPriorOfPath = 0.41F;
constexpr float kPriorOfMerging = 1.6F;
constexpr float kTrustInPatch = 0.077F;

// Cells are of a kind up to about this gap. A kind with less than this share of the patch is a
// stray.
constexpr float kOfAKind = 0.28F;
constexpr float kStrayShare = 0.45F;

// A black stroke takes away what is this many times as near to it as to the patch. So it takes all
// of a separate thing, and little more than itself out of the patch's own.
constexpr float kNearerToStroke = 3;
constexpr float kPriorOfStroke = 8;  // log odds

constexpr float kTrustInModel = 2;  // against 1 for what the guess shows
// Log odds against any cell. With no patch to grow from, a mere likeness must not be enough.
constexpr float kDoubtOfModel = 0.5F;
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
Values for_cells(const Scene& scene, const Value& value) {
  Values values(scene.count());
  for (int cell = 0; cell < scene.count(); ++cell) {
    values[cell] = static_cast<float>(value(cell));
  }
  return values;
}

// How unlike the patch as a whole each cell is.
Values gaps_from(const Scene& scene, const PerCue<Sides>& patch) {
  PerCue<Values> gaps;
  for (int cue = 0; cue < kCues; ++cue) {
    Values roots = patch[cue].inside;
    std::ranges::transform(roots, roots.begin(), [](float share) { return std::sqrt(share); });
    gaps[cue] = Values(scene.count(), 1);
    add_scaled(scene.wide_roots[cue].times(roots), -1, gaps[cue]);
  }
  return for_cells(scene, [&](int cell) {
    const float turn = std::max(gaps[kDirection][cell], 0.0F);
    return kWeightOfColor * gaps[kColor][cell] + kWeightOfGrain * gaps[kGrain][cell] +
           kWeightOfShape * gaps[kShape][cell] + kWeightOfDirection * turn +
           kWeightOfCrossing * std::pow(turn, kCrossingPower);
  });
}

// How unlike the nearest of the chosen cells each cell is.
Values gaps_from_nearest(const Scene& scene, const std::vector<bool>& chosen) {
  Values gaps(scene.count(), 1);
  for (int cell = 0; cell < scene.count(); ++cell) {
    if (chosen[cell]) {
      std::ranges::transform(gaps, std::span(scene.unlike.row(cell), gaps.size()), gaps.begin(),
                             std::ranges::min);
    }
  }
  return gaps;
}

void heed_black_strokes(const Scene& scene, Brief& brief) {
  const auto paths_from = [&](float sign) {
    return path_costs(scene, for_cells(scene, [&](int cell) {
                        return sign * brief.pins[cell] > 0.5F ? 0 : kNearerToStroke * kFarthestPath;
                      }));
  };
  const Values from_patch = paths_from(1);
  const Values from_stroke = paths_from(-1);
  for (int cell = 0; cell < scene.count(); ++cell) {
    if (kNearerToStroke * from_stroke[cell] < std::min(from_patch[cell], kFarthestPath / 2)) {
      brief.guess[cell] = 0;
      brief.prior[cell] -= kPriorOfStroke;
    }
  }
}

}  // namespace

Values without_strays(const Scene& scene, Values patch) {
  Values shares = for_cells(scene, [&](int cell) { return patch[cell] * scene.cells.areas[cell]; });
  scale_to_one(shares);
  const Values kin = for_cells(scene, [&](int cell) {
    float sum = 0;
    for (int other = 0; patch[cell] > 0 && other < scene.count(); ++other) {
      sum += shares[other] * (1 - smooth_step(scene.unlike(other, cell), 0, 2 * kOfAKind));
    }
    return sum;
  });
  // A small patch of its own, as in the shade, touches none of the prevailing kind and so stays.
  const float least = kStrayShare * std::ranges::max(kin);
  for (const Border& border : scene.borders) {
    for (const auto& [cell, other] : {std::pair{border.a, border.b}, {border.b, border.a}}) {
      if (kin[cell] < least && kin[other] >= least) {
        patch[cell] = 0;
      }
    }
  }
  return patch;
}

Brief brief_from_patch(const Scene& scene, Values pins) {
  Brief brief;
  brief.pins = std::move(pins);
  brief.trust_in_known = kTrustInPatch;
  std::vector<bool> in_patch;
  std::ranges::transform(brief.pins, std::back_inserter(in_patch),
                         [](float pin) { return pin > 0.5F; });
  Values patch = for_cells(
      scene, [&](int cell) { return std::max(brief.pins[cell], 0.0F) * scene.cells.areas[cell]; });
  scale_to_one(patch);
  for (int cue = 0; cue < kCues; ++cue) {
    brief.known[cue].inside = scene.shares[cue].mixed(patch);
  }
  const Values gaps = gaps_from(scene, brief.known);
  const Values nearest = gaps_from_nearest(scene, in_patch);
  const Values path = path_costs(scene, for_cells(scene, [&](int cell) {
                                   return std::min(kPathJump * nearest[cell], kFarthestPath);
                                 }));
  const Values walls = merging_costs(scene, in_patch);
  const float scale = std::pow(kUsualSpread / (dot(gaps, patch) + kLeastSpread), kSpreadPower);
  const Values merging = for_cells(
      scene, [&](int cell) { return std::min(scale * walls[cell], kMergingJump * nearest[cell]); });

  const Values distance = for_cells(scene, [&](int cell) {
    return gaps[cell] + kWeightOfPath * path[cell] + kWeightOfMerging * merging[cell];
  });
  const float limit = std::max(kFirstShare * best_split(distance, scene.cells.areas),
                               dot(distance, patch) + kAlwaysNear);
  brief.guess =
      for_cells(scene, [&](int cell) { return in_patch[cell] || distance[cell] < limit; });
  brief.prior = for_cells(scene, [&](int cell) {
    return kWelcome + kPriorOfDistance * (limit - distance[cell]) - kPriorOfPath * path[cell] -
           kPriorOfMerging * merging[cell];
  });
  if (std::ranges::min(brief.pins) < -0.5F) {
    heed_black_strokes(scene, brief);
  }
  return brief;
}

Brief brief_from_model(const Scene& scene, const Looks& looks, const Jury& jury,
                       const Model& model) {
  Brief brief;
  brief.pins.resize(scene.count());
  brief.trust_in_known = kTrustInModel;
  std::ranges::copy(model.cues, brief.known.begin());
  const Values odds = jury.odds_by(brief.known);
  const Values is_new = scene.cells.means_of(map_of(looks.color[0].area(), [&](int x, int y) {
    const auto& [center, spread] = looks.bins[kColor][looks.labels[kColor](x, y)];
    return std::hypot(looks.color[0](x, y) - center[0], looks.color[1](x, y) - center[1],
                      looks.color[2](x, y) - center[2]) > kKnownSpreads * spread + kKnownMargin;
  }));
  brief.prior = for_cells(scene, [&](int cell) {
    return kPriorOfModel * odds[cell] - kDoubtOfModel - kPriorOfNewColor * is_new[cell];
  });
  brief.guess = for_cells(scene, [&](int cell) { return odds[cell] + brief.prior[cell] > 0; });
  return brief;
}

}  // namespace edgewise::region
