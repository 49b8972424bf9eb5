#include "motion/stereo.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "image/maps.h"
#include "labelling/cost_volume.h"
#include "motion/matching.h"
#include "motion/occlusions.h"
#include "tune.h"

#ifndef EDGEWISE_STEREO_TRAIL
#define EDGEWISE_STEREO_TRAIL
namespace edgewise::motion {
namespace {

constexpr float kNoCost = 1e6F;

// What is kept of the filtered costs, beside the winners.
struct Trail {
  Trail(const Rect& area, int range)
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
  Map right_winners;
};

}  // namespace
}  // namespace edgewise::motion
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "motion/stereo.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

void follow_costs(const Map& costs, const Map& winners, int disparity, const Rect& band,
                  motion::Trail& t) {
  const Floats label = splat(static_cast<float>(disparity));
  for (int y = band.y; y < band.bottom(); ++y) {
    const float* cost_row = costs.row(y);
    const float* winner = winners.row(y);
    float* previous = t.previous.row(y);
    float* before = t.before.row(y);
    float* after = t.after.row(y);
    float* earlier = t.earlier.row(y);
    float* rival = t.rival.row(y);
    float* right_cost = t.right_costs.at(-disparity, y);
    float* right_winner = t.right_winners.at(-disparity, y);
    for (int x = 0, width = band.width; x < width; x += kLanes) {
      const Floats cost = load(cost_row + x);
      const auto wins = load(winner + x) == label;
      const auto follows = load(winner + x) == label - splat(1);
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
      store(hn::IfThenElse(cheaper, label, load(right_winner + x)), right_winner + x);
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(follow_costs);

namespace motion {
namespace {

// Larger pairs and ranges are searched at a reduced size, which bounds both time and memory.
constexpr int64_t kWorkingPixels = 1'600'000;
constexpr int kWorkingRange = 1024;

// Below 0 where the two views disagree, or where another disparity fits as well.
Map checked_disparity(const labelling::CostVolume& volume, const Trail& trail) {
  const float margin = T("uq", 0.003F);
  const float slack = T("lr", 0.5F);
  return map_of(volume.winners().area(), [&](int x, int y) -> float {
    const float winner = volume.winners()(x, y);
    const float least = volume.least_costs()(x, y);
    const int seen = x - static_cast<int>(winner);
    if (seen < 0 || std::abs(trail.right_winners(seen, y) - winner) > slack ||
        trail.rival(x, y) - least < margin) {
      return -1;
    }
    // Absolute differences make the costs a V, whose tip lies between the samples.
    const float higher = std::max(trail.before(x, y), trail.after(x, y));
    if (higher >= kNoCost || higher <= least) {
      return winner;
    }
    return winner + (trail.before(x, y) - trail.after(x, y)) / (2 * (higher - least));
  });
}

}  // namespace

labelling::Upsampler find_depth(const Image& left, const Image& right, int max_disparity,
                                const Host& host) {
  const ParallelFor& parallel_for = host.parallel_for;
  const int widest = std::min(max_disparity, left.bounds().width - 1);
  const int factor =
      std::max(reduction_for(left.bounds(), kWorkingPixels), divide_up(widest, kWorkingRange));
  const int range = divide_up(widest, factor);
  Raster view = read_reduced(left, factor, parallel_for);
  const Features from(view, 0);
  const Features to(read_reduced(right, factor, parallel_for), range);

  labelling::CostVolume volume(view, int(T("sr", 9)), T("ss", 0.01F), parallel_for,
                               int(T("sub", 2)));
  Trail trail(view.area(), range);
  for (int disparity = 0; disparity <= range; ++disparity) {
    const Map costs = volume.add(disparity, matching_costs(from, to, -disparity, 0, parallel_for));
    for_each_band(view.area(), parallel_for, [&](const Rect& band) {
      HWY_DYNAMIC_DISPATCH(follow_costs)(costs, volume.winners(), disparity, band, trail);
    });
    host.progress((disparity + 1.0) / (range + 1));
  }
  Map disparity = checked_disparity(volume, trail);
  reject_specks(disparity);
  fill_occlusions(view, disparity, parallel_for);

  const float scale = static_cast<float>(factor) / static_cast<float>(max_disparity);
  std::vector<Map> depth;
  depth.push_back(
      map_of(view.area(), [&](int x, int y) { return std::min(scale * disparity(x, y), 1.0F); }));
  return {std::move(view), std::move(depth)};
}

}  // namespace motion

}  // namespace edgewise
#endif
