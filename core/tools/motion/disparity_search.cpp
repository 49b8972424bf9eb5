// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/disparity_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "filters/cost_volume/cost_volume.h"
#include "ops/maps/maps.h"
#include "tools/motion/matching.h"

#ifndef EDGEWISE_STEREO_TRAIL
#define EDGEWISE_STEREO_TRAIL
namespace edgewise::motion {
namespace {

constexpr float kNoCost = 1e6F;

// What is kept of the filtered costs, beside the winners.
struct CostRecord {
  CostRecord(const Rect& area, int range)
      : previous(area, 1, kNoCost),
        before(area, 1, kNoCost),
        after(area, 1, kNoCost),
        earlier(area, 1, kNoCost),
        rival(area, 1, kNoCost),
        right_costs({-range, 0, area.width + range, area.height}, 1, kNoCost),
        right_winners(right_costs.area(), 1, 0) {}

  Map previous;  // of the last disparity
  Map before;    // of the winner's two neighbours
  Map after;
  Map earlier;  // the least before the last disparity
  Map rival;    // the least that is not next to the winner
  // The same costs, seen from the right view.
  Map right_costs;
  Labels right_winners;
};

}  // namespace
}  // namespace edgewise::motion
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/motion/disparity_search.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

void add_penalty(const Map& guess, float disparity, Map& costs) {
  const Floats free = splat(0.5F);  // the guess is no more exact than this
  const Floats slope = splat(0.02F);
  const Floats most = splat(0.03F);  // so that a clear match overrules a wrong guess
  for (int y = 0; y < costs.area().height; ++y) {
    const float* expected = guess.row(y);
    float* cost = costs.row(y);
    for (int x = 0, width = costs.area().width; x < width; x += kLanes) {
      const Floats beyond = hn::Abs(load(expected + x) - splat(disparity)) - free;
      store(load(cost + x) + hn::Clamp(beyond * slope, splat(0), most), cost + x);
    }
  }
}

void follow_costs(const Map& costs, const Labels& winners, int disparity, const Rect& band,
                  motion::CostRecord& t) {
  const Ints label = hn::Set(kInts, disparity);
  const Ints last_label = hn::Set(kInts, disparity - 1);
  for (int y = band.y; y < band.bottom(); ++y) {
    const float* cost_row = costs.row(y);
    const Label* winner = winners.row(y);
    float* previous = t.previous.row(y);
    float* before = t.before.row(y);
    float* after = t.after.row(y);
    float* earlier = t.earlier.row(y);
    float* rival = t.rival.row(y);
    float* right_cost = t.right_costs.at(-disparity, y);
    Label* right_winner = t.right_winners.at(-disparity, y);
    for (int x = 0, width = band.width; x < width; x += kLanes) {
      const Floats cost = load(cost_row + x);
      const auto wins = hn::RebindMask(kFloats, load(winner + x) == label);
      const auto follows = hn::RebindMask(kFloats, load(winner + x) == last_label);
      store(hn::IfThenElse(wins, load(previous + x), load(before + x)), before + x);
      store(hn::IfThenElse(wins, splat(motion::kNoCost),
                           hn::IfThenElse(follows, cost, load(after + x))),
            after + x);
      const Floats other = hn::IfThenElse(follows, load(rival + x), hn::Min(load(rival + x), cost));
      store(hn::IfThenElse(wins, load(earlier + x), other), rival + x);
      store(hn::Min(load(earlier + x), load(previous + x)), earlier + x);
      store(cost, previous + x);

      const auto cheaper =
          hn::And(cost < load(right_cost + x), hn::FirstN(kFloats, std::min(kLanes, width - x)));
      store(hn::IfThenElse(cheaper, cost, load(right_cost + x)), right_cost + x);
      store(hn::IfThenElse(hn::RebindMask(kInts, cheaper), label, load(right_winner + x)),
            right_winner + x);
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(follow_costs);
HWY_EXPORT(add_penalty);

namespace motion {
namespace {

// Below 0 where the two views disagree, or where another disparity fits as well.
Map checked_disparity(const CostVolume& volume, const CostRecord& record) {
  constexpr float kUniquenessMargin = 0.003F;  // of the winner's cost over its rival's
  return map_of(volume.winners().area(), [&](int x, int y) -> float {
    const Label winner = volume.winners()(x, y);
    const float least = volume.least_costs()(x, y);
    const int seen = x - winner;
    if (seen < 0 || std::abs(record.right_winners(seen, y) - winner) > 1 ||
        record.rival(x, y) - least < kUniquenessMargin) {
      return -1;
    }
    // Absolute differences make the costs a V, whose tip lies between the samples.
    const float higher = std::max(record.before(x, y), record.after(x, y));
    if (higher >= kNoCost || higher <= least) {
      return static_cast<float>(winner);
    }
    return static_cast<float>(winner) +
           (record.before(x, y) - record.after(x, y)) / (2 * (higher - least));
  });
}

}  // namespace

Disparities search_disparities(const Raster& left, const Raster& right,
                               std::span<const int> disparities, const AdjustCosts& adjust,
                               const ParallelFor& parallel_for) {
  const int range = disparities.back();
  const Features from(left, 0);
  const Features to(right, range);
  constexpr int kRadius = 4;            // pixels: small, for thin things; WideSupport sees further
  constexpr float kSmoothing = 0.016F;  // of white, the root of the paper's ε
  constexpr int kSubsample = 2;         // it quarters the cost of each disparity
  CostVolume volume(left, kRadius, kSmoothing, parallel_for, kSubsample);
  CostRecord record(left.area(), range);
  int last = -1;
  for (const int disparity : disparities) {
    if (std::exchange(last, disparity) != disparity - 1) {
      record.previous = Map(left.area(), 1, kNoCost);
    }
    Map raw = matching_costs(from, to, -disparity, 0, parallel_for);
    adjust(disparity, raw);
    const Map costs = volume.add(disparity, raw);
    for_each_band(left.area(), parallel_for, [&](const Rect& band) {
      HWY_DYNAMIC_DISPATCH(follow_costs)(costs, volume.winners(), disparity, band, record);
    });
  }
  return {checked_disparity(volume, record), volume.least_costs().copy()};
}

void favor_guess(const Map& guess, int disparity, Map& costs) {
  HWY_DYNAMIC_DISPATCH(add_penalty)(guess, static_cast<float>(disparity), costs);
}

}  // namespace motion

}  // namespace edgewise
#endif
