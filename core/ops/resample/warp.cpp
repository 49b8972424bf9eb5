// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/resample/warp.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/resample/warp.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// The four taps of a Catmull-Rom spline along one axis.
struct Taps {
  HWY_INLINE Taps(Floats wanted, int size, int stride) {
    const Floats last = splat(static_cast<float>(size - 1));
    const Floats place = hn::Clamp(wanted, splat(0), last);
    const Floats whole = hn::Floor(place);
    const Floats t = place - whole;
    const Floats s = splat(1) - t;
    inside = clamp_to_unit(splat(1) - hn::Abs(place - wanted));
    weights[0] = splat(-0.5F) * t * s * s;
    weights[3] = splat(-0.5F) * s * t * t;
    weights[1] = s + weights[3] - splat(2) * weights[0];
    weights[2] = t + weights[0] - splat(2) * weights[3];
    for (int i = 0; i < 4; ++i) {
      const Floats at = hn::Clamp(whole + splat(static_cast<float>(i - 1)), splat(0), last);
      offsets[i] = hn::ConvertTo(kInts, at) * hn::Set(kInts, stride);
    }
  }

  Floats weights[4];
  Ints offsets[4];
  Floats inside;
};

Raster warp_rows(const Raster& to, const Flow& flow, const Rect& rows) {
  Raster result(rows, to.color.count);
  for_each_vector(rows, [&](int x, int y) HWY_ATTR {
    const Taps across(hn::Iota(kFloats, x - to.area().x) + load(flow[0], x, y), to.area().width, 1);
    const Taps down(splat(static_cast<float>(y - to.area().y)) + load(flow[1], x, y),
                    to.area().height, static_cast<int>(to.weight.stride()));
    const auto tap = [&](const Map& map, int i, int j) HWY_ATTR {
      return hn::GatherIndex(kFloats, map.row(to.area().y), across.offsets[i] + down.offsets[j]);
    };
    for (int c = 0; c < to.color.count; ++c) {
      Floats sum = splat(0);
      for (int j = 0; j < 4; ++j) {
        Floats row = splat(0);
        for (int i = 0; i < 4; ++i) {
          row = hn::MulAdd(tap(to.color[c], i, j), across.weights[i], row);
        }
        sum = hn::MulAdd(row, down.weights[j], sum);
      }
      store(sum, result.color[c], x, y);
    }
    store(across.inside * down.inside *
              hn::Min(hn::Min(tap(to.weight, 0, 0), tap(to.weight, 3, 3)),
                      hn::Min(tap(to.weight, 0, 3), tap(to.weight, 3, 0))),
          result.weight, x, y);
  });
  return result;
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(warp_rows);

Raster warp(const Raster& to, const Flow& flow, const Rect& area) {
  return HWY_DYNAMIC_DISPATCH(warp_rows)(to, flow, area);
}

}  // namespace edgewise
#endif
