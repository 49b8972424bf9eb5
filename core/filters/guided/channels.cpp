// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/guided/channels.h"

#include <algorithm>
#include <numbers>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/guided/channels.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using guided::Basis;
using guided::Center;

constexpr float kRootOfHalf = std::numbers::sqrt2_v<float> / 2;
constexpr float kRootOfThird = std::numbers::inv_sqrt3_v<float>;
constexpr float kRootOfSixth = kRootOfHalf * kRootOfThird;

// Calls change(values) on each vector of pixels.
template <int kColors, class Change>
HWY_INLINE void change_pixels(ColorPlanes& color, const Rect& rows, const Change& change) {
  const Rect area = whole_vectors(rows, color[0].area());
  for (int y = area.y; y < area.bottom(); ++y) {
    float* starts[kColors];
    for (int c = 0; c < kColors; ++c) {
      starts[c] = color[c].at(area.x, y);
    }
    for (int x = 0; x < area.width; x += kLanes) {
      Floats values[kColors];
      for (int c = 0; c < kColors; ++c) {
        values[c] = load(starts[c] + x);
      }
      change(values);
      for (int c = 0; c < kColors; ++c) {
        store(values[c], starts[c] + x);
      }
    }
  }
}

template <int kColors>
void center_colors(Center center, Basis basis, ColorPlanes& color, const Rect& rows) {
  change_pixels<kColors>(color, rows, [=](Floats* v) HWY_ATTR {
    for (int c = 0; c < kColors; ++c) {
      v[c] = hn::Sub(v[c], splat(center[c]));
    }
    if constexpr (kColors == 3) {
      if (basis == Basis::kOpponent) {
        const Floats sum = hn::Add(hn::Add(v[0], v[2]), v[1]);
        const Floats magenta = hn::Add(hn::Sub(v[0], v[1]), hn::Sub(v[2], v[1]));
        v[1] = hn::Mul(hn::Sub(v[0], v[2]), splat(kRootOfHalf));
        v[2] = hn::Mul(magenta, splat(kRootOfSixth));
        v[0] = hn::Mul(sum, splat(kRootOfThird));
      }
    }
  });
}

template <int kColors>
void restore_colors(Center center, Basis basis, ColorPlanes& color, const Rect& rows) {
  change_pixels<kColors>(color, rows, [=](Floats* v) HWY_ATTR {
    if constexpr (kColors == 3) {
      if (basis == Basis::kOpponent) {
        const Floats grey = hn::Mul(v[0], splat(kRootOfThird));
        const Floats outer = hn::MulAdd(v[2], splat(kRootOfSixth), grey);
        const Floats green = hn::MulAdd(v[2], splat(-2 * kRootOfSixth), grey);
        v[0] = hn::MulAdd(v[1], splat(kRootOfHalf), outer);
        v[2] = hn::NegMulAdd(v[1], splat(kRootOfHalf), outer);
        v[1] = green;
      }
    }
    for (int c = 0; c < kColors; ++c) {
      v[c] = hn::Add(v[c], splat(center[c]));
    }
  });
}

void center_rows(const Center& center, Basis basis, ColorPlanes& color, const Rect& rows) {
  (color.count == 1 ? center_colors<1> : center_colors<3>)(center, basis, color, rows);
}

void restore_rows(const Center& center, Basis basis, ColorPlanes& color, const Rect& rows) {
  (color.count == 1 ? restore_colors<1> : restore_colors<3>)(center, basis, color, rows);
}

void mix_rows(const ColorPlanes& color, std::array<float, 3> shares, Plane<float>& mix,
              const Rect& rows) {
  const Rect area = whole_vectors(rows, mix.area());
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = area.x; x < area.right(); x += kLanes) {
      Floats sum = splat(0);
      for (int c = 0; c < 3; ++c) {
        sum = hn::MulAdd(load(color[c].at(x, y)), splat(shares[c]), sum);
      }
      store(sum, mix.at(x, y));
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(center_rows);
HWY_EXPORT(restore_rows);
HWY_EXPORT(mix_rows);
}  // namespace edgewise

namespace edgewise::guided {

Center find_center(const ColorPlanes& color, const Plane<float>& weight) {
  constexpr int kSamplesPerSide = 7;
  const Rect& area = weight.area();
  Center center{};
  for (int c = 0; c < color.count; ++c) {
    std::vector<float> samples;
    for (int y = area.y; y < area.bottom(); y += divide_up(area.height, kSamplesPerSide)) {
      for (int x = area.x; x < area.right(); x += divide_up(area.width, kSamplesPerSide)) {
        if (*weight.at(x, y) > 0) {
          samples.push_back(*color[c].at(x, y));
        }
      }
    }
    // Values near 0 lose nothing without a centre, and must not lose their digits to a huge one.
    std::ranges::sort(samples);
    if (!samples.empty()) {
      const float smallest = std::max(samples.front(), -samples.back());
      const float limit = 1 + 2 * std::max(smallest, 0.0F);
      center[c] = std::clamp(samples[samples.size() / 2], -limit, limit);
    }
  }
  return center;
}

void center_on(const Center& center, Basis basis, ColorPlanes& color, const Rect& rows) {
  HWY_DYNAMIC_DISPATCH(center_rows)(center, basis, color, rows);
}

void restore_from(const Center& center, Basis basis, ColorPlanes& color, const Rect& rows) {
  HWY_DYNAMIC_DISPATCH(restore_rows)(center, basis, color, rows);
}

Center center_on_typical(ColorPlanes& color, const Plane<float>& weight, Basis basis,
                         const ParallelFor& parallel_for) {
  const Center center = find_center(color, weight);
  for_each_band(weight.area(), parallel_for,
                [&](const Rect& band) { center_on(center, basis, color, band); });
  return center;
}

void mix_channels(const ColorPlanes& color, const std::array<float, 3>& shares, Plane<float>& mix,
                  const Rect& rows) {
  HWY_DYNAMIC_DISPATCH(mix_rows)(color, shares, mix, rows);
}

}  // namespace edgewise::guided
#endif
