#include "region/briefs.h"

#include <cmath>
#include <numeric>

#include "image/maps.h"
#include "region/reach.h"

namespace edgewise::region {
namespace {

// The weights for a patch were fitted together: see docs/finding-textures.md.
// A separate piece is reached by a jump, at these multiples of how unlike the patch it is.
constexpr float kPathJump = 14;
constexpr float kMergingJump = 8.2F;
constexpr float kFarthestPath = 5.1F;  // beyond it, all is equally far
// A cell's distance from the patch, for each unit of these measures.
constexpr float kWeightOfColor = 0.13F;
constexpr float kWeightOfGrain = 0.12F;
constexpr float kWeightOfShape = 0.25F;
constexpr float kWeightOfDirection = 0.18F;
constexpr float kWeightOfPath = 0.94F;
constexpr float kWeightOfMerging = 1.3F;
// A varied patch has high walls within its own texture. Merging costs are scaled by this power of
// a usual patch's spread over its own.
constexpr float kSpreadPower = 0.36F;
constexpr float kUsualSpread = 0.05F;
constexpr float kLeastSpread = 0.01F;
constexpr float kFirstShare =
    0.64F;  // of the distance that splits the photo best, for the first guess
// The prior, in log odds.
constexpr float kWelcome = 2.2F;  // for a cell at no distance
constexpr float kPriorOfDistance = 1;
constexpr float kPriorOfPath = 0.46F;
constexpr float kPriorOfMerging = 1.3F;
constexpr float kTrustInPatch = 0.1F;

// A black stroke takes away what is this many times as near to it as to the patch. So it takes all
// of a separate thing, and little more than itself out of the patch's own.
constexpr float kNearerToStroke = 3;
constexpr float kPriorOfStroke = 8;  // log odds

constexpr float kPriorOfRegion = 1;  // log odds; a stroke must be able to outweigh it nearby

constexpr float kTrustInModel = 2.0F;
constexpr float kPriorOfModel =
    0.5F;  // the weight of the model's own odds, besides what is learned
// A colour is new to a model beyond so many spreads of its nearest bin, plus a margin in Lab units
// for another exposure.
constexpr float kKnownSpreads = 2.5F;
constexpr float kKnownMargin = 6.0F;
constexpr float kPriorOfNewColor = 12.0F;  // log odds, for a cell that has only such colours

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
  Values gaps(scene.count(), kWeightOfColor + kWeightOfGrain + kWeightOfShape + kWeightOfDirection);
  for (const auto& [cue, weight] : {std::pair{kColor, kWeightOfColor},
                                    {kGrain, kWeightOfGrain},
                                    {kShape, kWeightOfShape},
                                    {kDirection, kWeightOfDirection}}) {
    Values roots = patch[cue].inside;
    std::ranges::transform(roots, roots.begin(), [](float share) { return std::sqrt(share); });
    add_scaled(scene.wide_roots[cue].times(roots), -weight, gaps);
  }
  return gaps;
}

// How unlike the nearest of the chosen cells each cell is.
Values gaps_from_nearest(const Scene& scene, const std::vector<bool>& chosen) {
  Values gaps(scene.count(), 1);
  for (int cell = 0; cell < scene.count(); ++cell) {
    if (chosen[cell]) {
      std::transform(gaps.begin(), gaps.end(), scene.unlike.row(cell), gaps.begin(),
                     [](float a, float b) { return std::min(a, b); });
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

Brief brief_from_patch(const Scene& scene, Values pins) {
  Brief brief{.pins = std::move(pins), .trust_in_known = kTrustInPatch};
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
  const float limit = kFirstShare * best_split(distance, scene.cells.areas);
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

Brief brief_from_region(Values region, Values pins) {
  Values prior(region.size());
  std::ranges::transform(region, prior.begin(),
                         [](float share) { return kPriorOfRegion * (2 * share - 1); });
  return {std::move(region), std::move(prior), std::move(pins)};
}

Brief brief_from_model(const Scene& scene, const Looks& looks, const Jury& jury,
                       const Model& model) {
  Brief brief{.pins = Values(scene.count()), .trust_in_known = kTrustInModel};
  std::ranges::copy(model.cues, brief.known.begin());
  const Values odds = jury.odds_by(brief.known);
  const Values is_new = scene.cells.means_of(map_of(looks.color[0].area(), [&](int x, int y) {
    const auto& [center, spread] = looks.bins[kColor][looks.labels[kColor](x, y)];
    return std::hypot(looks.color[0](x, y) - center[0], looks.color[1](x, y) - center[1],
                      looks.color[2](x, y) - center[2]) > kKnownSpreads * spread + kKnownMargin;
  }));
  brief.prior = for_cells(scene, [&](int cell) {
    return kPriorOfModel * odds[cell] - kPriorOfNewColor * is_new[cell];
  });
  brief.guess = for_cells(scene, [&](int cell) { return odds[cell] + brief.prior[cell] > 0; });
  return brief;
}

}  // namespace edgewise::region
