// SPDX-License-Identifier: LGPL-3.0-or-later
#include <atomic>
#include <vector>

#include "filters/median/models.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/median/uniform_models.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using median::Histograms;
using median::kHalfRange;

constexpr float kNeighborShare = 0.75F;  // of a level's density; a mode may lie between two levels

// A value belongs to the two levels around it, each by how near it is. So the shares of a flat area
// still tell its exact value, and a ramp gets no bands. Gives false if no pixel belongs.
bool mark_level(const Histograms& h, const Plane<float>& values, int level, Plane<float>& fit) {
  const auto steps = static_cast<float>(h.model_count - 1);
  const float offset = kHalfRange * steps - static_cast<float>(level);
  std::atomic<bool> present = false;
  for_each_band(h.weighted, h.parallel_for, [&](const Rect& band) HWY_ATTR {
    Floats most = splat(0);
    for_each_vector(band, [&](int x, int y) HWY_ATTR {
      const Floats distance = hn::Abs(hn::MulAdd(load(values, x, y), splat(steps), splat(offset)));
      const Floats share = hn::Max(splat(1) - distance, splat(0));
      store(share, fit, x, y);
      most = hn::Max(most, share * load(h.guide.weight, x, y));
    });
    if (sum_of_lanes(most) > 0) {
      present = true;
    }
  });
  return present;
}

// Interpolates between the cumulative shares at the levels, as the poster does. A level has half of
// its own share below it. The result is in levels.
HWY_INLINE Floats median_of(const Floats* shares, int count) {
  Floats total = splat(0);
  for (int level = 0; level < count; ++level) {
    total = total + shares[level];
  }
  Floats missing = total - shares[0];  // doubled, like the rise
  Floats result = splat(0);
  for (int level = 1; level < count; ++level) {
    const Floats rise = shares[level - 1] + shares[level];
    result = result + clamp_to_unit(missing / hn::Max(rise, splat(1e-9F)));
    missing = missing - rise;
  }
  return result;
}

// The poster's fixed-point iteration, from the best level. The kernel's top is flat for one level
// to each side, so that levels do not attract the result.
HWY_INLINE Floats mode_of(const Floats* shares, int count) {
  Floats best = splat(-1);
  Floats result = splat(0);
  for (int level = 0; level < count; ++level) {
    const Floats below = level > 0 ? shares[level - 1] : splat(0);
    const Floats above = level + 1 < count ? shares[level + 1] : splat(0);
    const Floats density = hn::MulAdd(below + above, splat(kNeighborShare), shares[level]);
    result = hn::IfThenElse(density > best, splat(static_cast<float>(level)), result);
    best = hn::Max(best, density);
  }
  for (int iteration = 0; iteration < 3; ++iteration) {
    Floats total = splat(0);
    Floats shift = splat(0);
    for (int level = 0; level < count; ++level) {
      const Floats distance = splat(static_cast<float>(level)) - result;
      const Floats weight = shares[level] * clamp_to_unit(splat(2) - hn::Abs(distance));
      total = total + weight;
      shift = hn::MulAdd(weight, distance, shift);
    }
    result = hn::MulAdd(shift, inverse_or_zero(total), result);
  }
  return result;
}

void solve_by_levels(const Histograms& h, median::Statistic statistic, ColorPlanes& result) {
  const auto weights = median::make_weights(h.weighting, h.guide, h.parallel_for);
  Plane<float> fit(h.guide.weight.area(), 1, 0);
  std::vector<Plane<float>> planes(h.model_count);
  std::vector<uint8_t> present(h.model_count);
  const float spacing = 1 / static_cast<float>(h.model_count - 1);
  for (int c = 0; c < h.values.count; ++c) {
    for (int level = 0; level < h.model_count; ++level) {
      present[level] = mark_level(h, h.values[c], level, fit) ? 1 : 0;
      if (present[level] != 0) {
        planes[level].reset(h.area);
        weights->average(fit, planes[level]);
      }
    }
    for_each_vector(h.area, h.parallel_for, [&](int x, int y) HWY_ATTR {
      Floats shares[median::kMaxUniformModels];
      shares[0] = splat(0);
      for (int level = 0; level < h.model_count; ++level) {
        shares[level] =
            present[level] != 0 ? hn::Max(load(planes[level], x, y), splat(0)) : splat(0);
      }
      const Floats level = statistic == median::Statistic::kMedian
                               ? median_of(shares, h.model_count)
                               : mode_of(shares, h.model_count);
      store(hn::MulSub(level, splat(spacing), splat(kHalfRange)), result[c], x, y);
    });
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solve_by_levels);

void median::solve_uniform(const Histograms& histograms, Statistic statistic, ColorPlanes& result) {
  HWY_DYNAMIC_DISPATCH(solve_by_levels)(histograms, statistic, result);
}

}  // namespace edgewise
#endif
