// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>

#include "filters/guided/subsampling.h"
#include "image/block.h"
#include "ops/maps/maps.h"
#include "tools/haze/haze.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/haze/haze_removal.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr float kThickest = 0.8F;  // 1 - t0

void treat_block(Block& block, const ColorSpace& space, const haze::Estimate& estimate,
                 float strength, bool as_map, Image& output) {
  const Rect area = whole_vectors(block.area(), block.known());
  ColorPlanes color;
  Plane<float> weight;
  block.read(color, weight);
  haze::convert(color, space, *estimate.srgb);
  ColorPlanes haze(block.known(), 1);
  guided::apply_fits(estimate.fits, estimate.factor, color.all(), area, haze[0]);
  const float share = haze::share_removed(estimate, strength);
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const Floats found = hn::Clamp(load(haze[0], x, y), splat(0), splat(estimate.ceiling));
    const Floats removed = hn::Min(found * splat(share), splat(kThickest));
    store(hn::IfThenElseZero(load(weight, x, y) > splat(0), removed), haze[0], x, y);
    const Floats gain = removed / (splat(1) - removed);
    for (int c = 0; c < color.count; ++c) {  // equation 16
      const Floats value = load(color[c], x, y);
      // Too high an estimate would give negative light. Such a value goes to black instead.
      const Floats scene = hn::MulAdd(value - splat(estimate.airlight[c]), gain, value);
      store(hn::Max(scene, hn::Min(value, splat(0))), color[c], x, y);
    }
  });
  if (as_map) {
    write_opaque(haze.all(), block.area(), output);
  } else {
    haze::convert(color, *estimate.srgb, space);
    block.write({color, weight}, output);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(treat_block);

namespace haze {
namespace {

void treat(const Image& input, Image& output, const Rect& area, const Estimate& estimate,
           double strength, bool as_map, const ParallelFor& parallel_for) {
  for_each_block(area, 0, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    Block block(input, part, 0, passes);
    HWY_DYNAMIC_DISPATCH(treat_block)(block, input.space(), estimate, static_cast<float>(strength),
                                      as_map, output);
  });
}

constexpr float kUsualShare = 0.85F;    // at a strength of 1; the haze that stays keeps the depth
constexpr float kFurtherShare = 0.15F;  // is added up to a strength of 2
// The typical dark channel of a clear photo, and that of one which is surely hazy.
constexpr float kClear = 0.07F;
constexpr float kHazy = 0.27F;

}  // namespace

// The little haze that the prior finds in a clear photo is mostly its own error, so
// that is left alone until the strength is raised.
float share_removed(const Estimate& estimate, float strength) {
  const float boost = std::max(strength, 1.0F);
  return (kUsualShare * std::min(strength, 1.0F) + kFurtherShare * (boost - 1)) *
         smooth_step(estimate.typical * boost * boost, kClear, kHazy);
}

void remove(const Image& input, Image& output, const Rect& area, const Estimate& estimate,
            double strength, const ParallelFor& parallel_for) {
  treat(input, output, area, estimate, strength, false, parallel_for);
}

void draw_map(const Image& input, Image& output, const Rect& area, const Estimate& estimate,
              double strength, const ParallelFor& parallel_for) {
  treat(input, output, area, estimate, strength, true, parallel_for);
}

}  // namespace haze

}  // namespace edgewise
#endif
