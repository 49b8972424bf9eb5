// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/texture/specks.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/texture/specks.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kMedianRadius = 2;
constexpr int kLineSteps = texture::kSpeckReach - kMedianRadius;  // to either side
// Over half a turn, as the far end of a line.
constexpr auto kDirections = [] {
  std::array<std::pair<int, int>, size_t{4} * kLineSteps> ends{};
  for (int i = 0; i < 2 * kLineSteps; ++i) {
    ends[i] = {kLineSteps, i - kLineSteps};
    ends[i + 2 * kLineSteps] = {kLineSteps - i, kLineSteps};
  }
  return ends;
}();
// Of the threshold: a line's mean contrast, between which it fades in.
constexpr float kFaintLine = 0.6F;
constexpr float kClearLine = 1.1F;

// Of five in a row. A transparent neighbour counts as the pixel itself.
void take_median(const Plane<float>& from, const Plane<float>& weight, int dx, int dy,
                 const ParallelFor& parallel_for, Plane<float>& to) {
  for_each_vector(to.area(), parallel_for, [&](int x, int y) HWY_ATTR {
    const Floats own = load(from, x, y);
    const auto at = [&](int i) HWY_ATTR {
      return hn::IfThenElse(load(weight, x + i * dx, y + i * dy) > splat(0),
                            load(from, x + i * dx, y + i * dy), own);
    };
    const Floats low = hn::Max(hn::Min(at(-2), at(-1)), hn::Min(at(1), at(2)));
    const Floats high = hn::Min(hn::Max(at(-2), at(-1)), hn::Max(at(1), at(2)));
    store(hn::Max(hn::Min(low, high), hn::Min(hn::Max(low, high), own)), to, x, y);
  });
}

// The contrast that goes on to both sides of the pixel, in the best direction. The line may bend by
// one direction, as a thin one seems to where it steps from one row to the next.
HWY_INLINE Floats line_contrast(const Plane<float>& contrast, int x, int y) {
  const Floats sign = hn::CopySign(splat(1.0F / kLineSteps), load(contrast, x, y));
  const auto mean_towards = [&](int dx, int dy) HWY_ATTR {
    Floats sum = splat(0);
    for (int step = 1; step <= kLineSteps; ++step) {
      const auto part = [step](int length) {
        return (2 * step * length + (length < 0 ? -kLineSteps : kLineSteps)) / (2 * kLineSteps);
      };
      sum = sum + load(contrast, x + part(dx), y + part(dy));
    }
    return sum * sign;
  };
  const auto [last_dx, last_dy] = kDirections.back();
  Floats was_ahead = mean_towards(-last_dx, -last_dy);
  Floats was_behind = mean_towards(last_dx, last_dy);
  Floats best = splat(0);
  for (const auto& [dx, dy] : kDirections) {
    const Floats ahead = mean_towards(dx, dy);
    const Floats behind = mean_towards(-dx, -dy);
    best = hn::Max(best, hn::Min(ahead, hn::Max(behind, was_behind)));
    best = hn::Max(best, hn::Min(was_ahead, behind));
    was_ahead = ahead;
    was_behind = behind;
  }
  return best;
}

void mend(const ColorPlanes& original, const Plane<float>& weight, float threshold, float amount,
          const Rect& area, ColorPlanes& result, const ParallelFor& parallel_for) {
  const Rect near = area.grown(kLineSteps);
  ColorPlanes plain(near, result.count);
  Plane<float> rows({near.x, near.y - kMedianRadius, near.width, near.height + 2 * kMedianRadius});
  for (int c = 0; c < result.count; ++c) {
    take_median(result[c], weight, 1, 0, parallel_for, rows);
    take_median(rows, weight, 0, 1, parallel_for, plain[c]);
  }
  Plane<float> contrast(near);
  const Floats per_channel =
      splat(1 / (std::sqrt(static_cast<float>(result.count)) * std::max(threshold, kMinWeight)));
  for_each_vector(near, parallel_for, [&](int x, int y) HWY_ATTR {
    Floats sum = splat(0);
    for (int c = 0; c < result.count; ++c) {
      sum = sum + load(original[c], x, y) - load(plain[c], x, y);
    }
    store(sum * per_channel * load(weight, x, y), contrast, x, y);
  });
  for_each_vector(area, parallel_for, [&](int x, int y) HWY_ATTR {
    const Floats line = clamp_to_unit((line_contrast(contrast, x, y) - splat(kFaintLine)) *
                                      splat(1 / (kClearLine - kFaintLine)));
    for (int c = 0; c < result.count; ++c) {
      const Floats mended = mix(load(plain[c], x, y), load(original[c], x, y), line);
      store(mix(load(result[c], x, y), mended, splat(amount)), result[c], x, y);
    }
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(mend);

void texture::remove_specks(const ColorPlanes& original, const Plane<float>& weight,
                            float threshold, float amount, const Rect& area, ColorPlanes& result,
                            const ParallelFor& parallel_for) {
  HWY_DYNAMIC_DISPATCH(mend)(original, weight, threshold, amount, area, result, parallel_for);
}

}  // namespace edgewise
#endif
