// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/cues/histograms.h"

#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/cues/histograms.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

float dot_product(const float* a, const float* b, int count) {
  Floats sums = splat(0);
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    sums = hn::MulAdd(load(a + i), load(b + i), sums);
  }
  return std::inner_product(a + i, a + count, b + i, sum_of_lanes(sums));
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(dot_product);
}

namespace edgewise {

Values Histograms::mixed(std::span<const float> weights) const {
  Values sum(bins());
  for (int cell = 0; cell < cells(); ++cell) {
    if (weights[cell] > 0) {
      add_scaled((*this)[cell], weights[cell], sum);
    }
  }
  scale_to_one(sum);
  return sum;
}

Values Histograms::times(std::span<const float> of_bins) const {
  Values products(cells());
  for (int cell = 0; cell < cells(); ++cell) {
    products[cell] = dot((*this)[cell], of_bins);
  }
  return products;
}

Histograms Histograms::roots() const {
  Histograms result(cells(), bins());
  for (int cell = 0; cell < cells(); ++cell) {
    std::ranges::transform((*this)[cell], result[cell].begin(),
                           [](float share) { return std::sqrt(share); });
  }
  return result;
}

float dot(std::span<const float> a, std::span<const float> b) {
  return HWY_DYNAMIC_DISPATCH(dot_product)(a.data(), b.data(), static_cast<int>(a.size()));
}

void add_scaled(std::span<const float> from, float scale, std::span<float> to) {
  for (size_t i = 0; i < from.size(); ++i) {
    to[i] += scale * from[i];
  }
}

void scale_to_one(std::span<float> shares) {
  if (const float total = std::reduce(shares.begin(), shares.end()); total > 0) {
    for (float& share : shares) {
      share /= total;
    }
  }
}

}  // namespace edgewise
#endif
