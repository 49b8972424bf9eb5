// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/blur/box_blur.h"

#include <algorithm>

#include "ops/blur/box_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/blur/box_blur.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

void blur_boxes(std::span<const Plane<float>> from, const Plane<float>& weight, int radius,
                const Rect& tile, std::span<Plane<float>> to) {
  const int count = static_cast<int>(from.size());
  const auto make_terms = [&](const BoxRows& terms) HWY_ATTR {
    const float* weights = weight.at(terms.x, terms.y);
    std::copy_n(weights, terms.width, terms[count]);
    for (int c = 0; c < count; ++c) {
      const float* values = from[c].at(terms.x, terms.y);
      for (int i = 0; i < terms.width; i += kLanes) {
        const Floats w = load(weights + i);
        store(hn::IfThenElseZero(w > splat(0), w * load(values + i)), terms[c] + i);
      }
    }
  };
  BoxSums box(count + 1, radius, weight.area(), tile, make_terms);
  for (int y = tile.y; y < tile.bottom(); ++y) {
    const BoxRows sums = box.next_row();
    for (int i = 0; i < tile.width; i += kLanes) {
      const Floats inverse = inverse_or_zero(load(sums[count] + i));
      for (int c = 0; c < count; ++c) {
        store(load(sums[c] + i) * inverse, to[c], tile.x + i, y);
      }
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(blur_boxes);

void box_blur(std::span<const Plane<float>> from, const Plane<float>& weight, int radius,
              const Rect& area, std::span<Plane<float>> to, const ParallelFor& parallel_for) {
  for_each_vector_tile(
      area, weight.area(), tile_side_for_box(radius), parallel_for,
      [&](const Rect& tile) { HWY_DYNAMIC_DISPATCH(blur_boxes)(from, weight, radius, tile, to); });
}

}  // namespace edgewise
#endif
