// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/averager.h"

#include <algorithm>

#include "image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/cooccurrence/averager.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Light that leaks into black shrinks with every pass, and would end as slow denormal numbers.
constexpr float kNegligible = 1e-20F;

template <int kColors>
void divide_row(const Plane<float>& sums, const cooccurrence::Pass& pass, int y) {
  for (int x = sums.area().x; x < sums.area().right(); x += kLanes) {
    Floats color[kColors];
    Floats total;
    load_packed<kColors>(sums.at(x, 0), color, total);
    const Floats scale = hn::IfThenElseZero(hn::Gt(total, splat(0)),
                                            hn::Div(load(pass.guide.weight.at(x, y)), total));
    for (int c = 0; c < kColors; ++c) {
      const Floats mean = hn::Mul(color[c], scale);
      store(hn::IfThenElseZero(hn::Gt(hn::Abs(mean), splat(kNegligible)), mean),
            pass.to[c].at(x, y));
    }
  }
}

void divide_sums(const Plane<float>& sums, const cooccurrence::Pass& pass, int y) {
  (pass.to.count == 1 ? divide_row<1> : divide_row<3>)(sums, pass, y);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(divide_sums);
}

namespace edgewise::cooccurrence {
void Averager::run(const Pass& pass, const Rect& area, const ParallelFor& parallel_for) const {
  for_each_vector_tile(area, pass.guide.labels.area(), tile_side(), parallel_for,
                       [&](const Rect& tile) { run_tile(pass, tile.within(area)); });
}

std::unique_ptr<Averager> make_averager(const Matrix& affinity, int radius, int colors,
                                        bool prefers_grid) {
  return radius <= (prefers_grid ? kLeastGridRadius - 1 : kMaxExactRadius)
             ? make_window_averager(affinity, radius)
             : make_grid_averager(affinity, radius, colors);
}

RowSums::RowSums(const Pass& pass, const Rect& tile) : pass_(pass) {
  const Rect wide = whole_vectors(tile, pass.guide.labels.area());
  sums_.reset({wide.x, 0, wide.width, 1}, pass.from.count + 1);
  std::fill_n(sums_.row(0), wide.width * sums_.channels(), 0.0F);
}

void RowSums::finish_row(int y) const { HWY_DYNAMIC_DISPATCH(divide_sums)(sums_, pass_, y); }

}  // namespace edgewise::cooccurrence
#endif
