// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/wide_support.h"

#include "ops/resample/reduce.h"
#include "ops/resample/runs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/motion/wide_support.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kFactor = motion::WideSupport::kFactor;

void add_costs(const Map& small, Map& costs) {
  const Floats share = splat(0.5F);
  Map widened({0, 0, costs.area().width, 1}, 1, 0);
  float* wide = widened.row(0);
  for (int y = 0; y < costs.area().height; ++y) {
    if (y % kFactor == 0) {
      repeat_into_runs(small.row(y / kFactor), kFactor, small.area().width, wide);
    }
    float* row = costs.row(y);
    for (int x = 0, width = costs.area().width; x < width; x += kLanes) {
      store(mix(load(row + x), load(wide + x), share), row + x);
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(add_costs);

namespace motion {

constexpr int kRadius = 14;  // reduced pixels, so 56 of the view's: it spans a plain wall's gaps
constexpr float kSmoothing = 0.005F;  // of white; reducing has taken most of the noise

WideSupport::WideSupport(const Raster& view, const ParallelFor& parallel_for)
    : view_(view),
      small_(halved(halved(view))),
      filter_(small_, kRadius, kSmoothing, parallel_for) {}

void WideSupport::mix_into(Map& costs) const {
  Map small(small_.area(), 1, 0);
  // A transparent pixel's cost counts as 0 for every label, and so favours none.
  sum_blocks(view_.weight, &costs, kFactor, small.area(), small);
  for_each_pixel(small.area(), [&](int x, int y) { small(x, y) /= kFactor * kFactor; });
  HWY_DYNAMIC_DISPATCH(add_costs)(filter_(small), costs);
}

}  // namespace motion

}  // namespace edgewise
#endif
