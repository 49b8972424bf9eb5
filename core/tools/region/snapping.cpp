// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/snapping.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "tools/region/side_counts.h"

namespace edgewise::region {
namespace {

// Lengths are in the overview's pixels.
constexpr int kNodeSpacing = 10;  // about a cell
constexpr int kRounds = 3;        // each learns both sides from the outline that the last one left
constexpr float kFirstSlack = 3.5F;  // how far the border of a cell may be off
constexpr float kLaterSlack = 2;
constexpr float kPriorOfSide = 3;  // log odds for staying on its side, well away from the outline
constexpr float kRareShare = 0.005F;    // a bin with a lower share is simply rare
constexpr float kEvidenceBlur = 1;      // one pixel's evidence is mostly noise
constexpr float kColorEvidence = 0.7F;  // the weight of each cue
constexpr float kTintEvidence = 0.5F;
constexpr float kGrainEvidence = 0.2F;
constexpr float kDirectionEvidence = 0.2F;
constexpr float kDeep = 0.97F;  // so much of the surroundings on one side leaves no doubt

// `side_prior` runs from -1, far outside, to 1. Only the pixels in doubt get evidence.
Map evidence_of(const Plane<int32_t>& labels, int bins, const Map& side_prior, const Map& weight) {
  SideCounts counts(side_prior.area(), kNodeSpacing, bins);
  for_each_pixel(side_prior.area(), [&](int x, int y) {
    counts.add(x, y, labels(x, y), side_prior(x, y) * weight(x, y));
  });
  counts.finish();
  return map_of(side_prior.area(), [&](int x, int y) -> float {
    if (std::abs(side_prior(x, y)) > kDeep) {
      return 0;
    }
    const auto share = [&](int side) {
      return counts.shares(side, counts.nearest(x), counts.nearest(y))[labels(x, y)] + kRareShare;
    };
    return std::log(share(SideCounts::kInside) / share(SideCounts::kOutside));
  });
}

}  // namespace

Map snap_outline(const Map& region, const Map& seeds, const Overview& overview, const CueMaps& cues,
                 const ParallelFor& parallel_for) {
  const PerCue<float> weights{kColorEvidence, kTintEvidence, kGrainEvidence, 0, kDirectionEvidence};
  const Rect area = region.area();
  const Map& weight = overview.lab.weight;
  Map odds = map_of(area, [&](int x, int y) { return region(x, y) - 0.5F; });
  for (int round = 0; round < kRounds; ++round) {
    const Map sides = map_of(area, [&](int x, int y) { return odds(x, y) > 0 ? 1 : -1; });
    const Map side_prior = blurred_within(sides, weight, round == 0 ? kFirstSlack : kLaterSlack);
    PerCue<Map> evidence;
    parallel_for(kCues, [&](int cue) {
      evidence[cue] = weights[cue] == 0
                          ? Map(area, 1, 0)
                          : evidence_of(cues.labels[cue], static_cast<int>(cues.bins[cue].size()),
                                        side_prior, weight);
    });
    const Map sum = map_of(area, [&](int x, int y) {
      float total = 0;
      for (int cue = 0; cue < kCues; ++cue) {
        total += weights[cue] * evidence[cue](x, y);
      }
      return total;
    });
    const Map pooled = blurred_within(sum, weight, kEvidenceBlur);
    odds = map_of(area, [&](int x, int y) {
      if (seeds(x, y) != 0 || std::abs(side_prior(x, y)) > kDeep) {
        return std::copysign(kCertain, seeds(x, y) != 0 ? seeds(x, y) : side_prior(x, y));
      }
      return std::clamp(kPriorOfSide * std::atanh(side_prior(x, y)) + pooled(x, y), -kCertain,
                        kCertain);
    });
  }
  return odds;
}

}  // namespace edgewise::region
