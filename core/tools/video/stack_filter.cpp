// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/video/stack_filter.h"

#include <algorithm>
#include <array>

#include "filters/guided/engine.h"
#include "ops/blur/box_blur.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/video/stack_filter.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "filters/guided/window-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr float kLastMatch = 1.5F;  // a difference, in ε, from which another frame has no say

Map weigh_match(const Raster& middle, const Raster& frame, float epsilon) {
  const Rect area = whole_vectors(middle.area(), middle.area());
  Map squares(middle.area(), 1, 0);
  for (int c = 0; c < middle.color.count; ++c) {
    for_each_vector(area, [&](int x, int y) HWY_ATTR {
      const Floats difference = load(frame.color[c], x, y) - load(middle.color[c], x, y);
      store(hn::MulAdd(difference, difference, load(squares, x, y)), squares, x, y);
    });
  }
  Map weight(middle.area());
  box_blur({&squares, 1}, middle.weight, 1, middle.area(), {&weight, 1}, kSerial);
  const float scale = 1 / (epsilon * static_cast<float>(middle.color.count));
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const Floats match = clamp_to_unit(splat(kLastMatch) - load(weight, x, y) * splat(scale));
    store(match * load(frame.weight, x, y) * load(middle.weight, x, y), weight, x, y);
  });
  return weight;
}

void add_to_moments(const ColorPlanes& color, const Map& weights, std::vector<Map>& moments) {
  const auto add = [&](int plane, Floats value, int x, int y) HWY_ATTR {
    store(load(moments[plane], x, y) + value, moments[plane], x, y);
  };
  for_each_vector(weights.area(), [&](int x, int y) HWY_ATTR {
    add(0, load(weights, x, y), x, y);
    for (int i = 0; i < color.count; ++i) {
      const Floats weighted = load(weights, x, y) * load(color[i], x, y);
      add(1 + i, weighted, x, y);
      for (int j = i; j < color.count; ++j) {
        add(1 + color.count + triangle_index(i, j), weighted * load(color[j], x, y), x, y);
      }
    }
  });
}

template <int kColors>
ColorPlanes fit_and_apply(const std::vector<Map>& moments, const Map& weight, int radius,
                          float epsilon, const Rect& area) {
  constexpr int kSums = Window<kColors>::kSums;
  constexpr int kFits = guided::fit_count(kColors, kColors);
  const Rect& known = weight.area();
  const Rect windows = whole_vectors(area.grown(radius).within(known), known);
  std::array<Map, kSums> means;
  std::array<Map, kFits> fits;
  std::ranges::generate(means, [&] { return Map(known); });
  std::ranges::generate(fits, [&] { return Map(known, 1, 0); });
  box_blur(moments, weight, radius, windows, means, kSerial);
  for_each_vector(windows, [&](int x, int y) HWY_ATTR {
    Floats sums[kSums];
    for (int k = 0; k < kSums; ++k) {
      sums[k] = load(means[k], x, y);
    }
    Window<kColors> window;
    Floats fit[kFits];
    window.fit_itself(window.factor(sums, inverse_or_zero(sums[0]), epsilon), fit);
    for (int k = 0; k < kFits; ++k) {
      store(fit[k], fits[k], x, y);
    }
  });
  box_blur(fits, weight, radius, area, means, kSerial);
  // The fits are applied to the mean over time. So texture, whose slope is 1, loses its noise too.
  ColorPlanes result(known, kColors);
  for_each_vector(whole_vectors(area, known), [&](int x, int y) HWY_ATTR {
    const Floats inverse = inverse_or_zero(load(moments[0], x, y));
    for (int i = 0; i < kColors; ++i) {
      Floats value = load(means[triangle_size(kColors) + i], x, y);
      for (int j = 0; j < kColors; ++j) {
        value = hn::MulAdd(load(means[triangle_index(i, j)], x, y),
                           load(moments[1 + j], x, y) * inverse, value);
      }
      store(value, result[i], x, y);
    }
  });
  return result;
}

ColorPlanes filter_stack(const std::vector<Map>& moments, const Raster& middle, int radius,
                         float epsilon, const Rect& area) {
  return (middle.color.count == 1 ? fit_and_apply<1> : fit_and_apply<3>)(moments, middle.weight,
                                                                         radius, epsilon, area);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(weigh_match);
HWY_EXPORT(add_to_moments);
HWY_EXPORT(filter_stack);

namespace video {

StackFilter::StackFilter(const Raster& middle, float smoothing)
    : middle_(middle), epsilon_(smoothing * smoothing) {
  for (int k = 0; k <= middle.color.count + guided::triangle_size(middle.color.count); ++k) {
    moments_.emplace_back(middle.area(), 1, 0);
  }
  HWY_DYNAMIC_DISPATCH(add_to_moments)(middle.color, middle.weight, moments_);
}

void StackFilter::add(const Raster& frame) {
  HWY_DYNAMIC_DISPATCH(add_to_moments)(
      frame.color, HWY_DYNAMIC_DISPATCH(weigh_match)(middle_, frame, epsilon_), moments_);
}

ColorPlanes StackFilter::result(int radius, const Rect& area) const {
  constexpr float kEpsilonShare = 0.3F;  // the mean over time is less noisy than a frame
  return HWY_DYNAMIC_DISPATCH(filter_stack)(moments_, middle_, radius, epsilon_ * kEpsilonShare,
                                            area);
}

}  // namespace video

}  // namespace edgewise
#endif
