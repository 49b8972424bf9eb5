// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cost_volume/cost_volume.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/cost_volume/cost_volume.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

void keep_cheaper(const Map& costs, Label label, const Rect& band, Map& least, Labels& winners) {
  for (int y = band.y; y < band.bottom(); ++y) {
    const float* cost = costs.row(y);
    float* best = least.row(y);
    Label* winner = winners.row(y);
    for (int x = 0, width = band.width; x < width; x += kLanes) {
      const auto cheaper = load(cost + x) < load(best + x);
      store(hn::IfThenElse(hn::RebindMask(kInts, cheaper), hn::Set(kInts, label), load(winner + x)),
            winner + x);
      store(hn::IfThenElse(cheaper, load(cost + x), load(best + x)), best + x);
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(keep_cheaper);

CostVolume::CostVolume(const Raster& guide, int radius, float smoothing,
                       const ParallelFor& parallel_for, int subsample)
    : filter_(guide, radius, smoothing, parallel_for, subsample),
      parallel_for_(parallel_for),
      winners_(guide.area(), 1, 0),
      least_(guide.area(), 1, std::numeric_limits<float>::max()) {}

Map CostVolume::add(Label label, const Map& costs) {
  Map filtered = filter_(costs);
  for_each_band(costs.area(), parallel_for_, [&](const Rect& band) {
    HWY_DYNAMIC_DISPATCH(keep_cheaper)(filtered, label, band, least_, winners_);
  });
  return filtered;
}

}  // namespace edgewise
#endif
