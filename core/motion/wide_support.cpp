#include "motion/wide_support.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "motion/wide_support.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kFactor = 4;

// A transparent pixel's cost counts as 0 for every label, and so favours none.
void reduce_costs(const Map& costs, const Map& weight, Map& small) {
  const int width = round_up(costs.area().width, kMaxLanes);
  for (int y = 0; y < small.area().height; ++y) {
    Map sums({0, 0, width, 1}, 1, 0);
    float* sum = sums.row(0);
    for (int row = kFactor * y; row < std::min(kFactor * (y + 1), costs.area().height); ++row) {
      const float* from = costs.row(row);
      const float* shares = weight.row(row);
      for (int x = 0; x < width; x += kLanes) {
        store(hn::MulAdd(load(from + x), load(shares + x), load(sum + x)), sum + x);
      }
    }
    float* to = small.row(y);
    for (ptrdiff_t x = 0, count = small.area().width; x < count; ++x) {
      to[x] = (sum[4 * x] + sum[4 * x + 1] + sum[4 * x + 2] + sum[4 * x + 3]) / (kFactor * kFactor);
    }
  }
}

void add_costs(const Map& small, Map& costs) {
  const Floats share = splat(0.5F);
  Map widened({0, 0, costs.area().width, 1}, 1, 0);
  float* wide = widened.row(0);
  for (int y = 0; y < costs.area().height; ++y) {
    const float* from = small.row(y / kFactor);
    for (ptrdiff_t x = 0, count = y % kFactor == 0 ? small.area().width : 0; x < count; ++x) {
      std::fill_n(wide + kFactor * x, kFactor, from[x]);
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

HWY_EXPORT(reduce_costs);
HWY_EXPORT(add_costs);

namespace motion {

WideSupport::WideSupport(const Raster& view, const ParallelFor& parallel_for)
    : view_(view), small_(halved(halved(view))), filter_(small_, 9, 0.005F, parallel_for) {}

void WideSupport::mix_into(Map& costs) const {
  Map small(small_.area(), 1, 0);
  HWY_DYNAMIC_DISPATCH(reduce_costs)(costs, view_.weight, small);
  HWY_DYNAMIC_DISPATCH(add_costs)(filter_(small), costs);
}

}  // namespace motion

}  // namespace edgewise
#endif
