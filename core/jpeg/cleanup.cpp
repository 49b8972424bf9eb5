// SPDX-License-Identifier: LGPL-3.0-or-later
#include "jpeg/cleanup.h"

#include <algorithm>
#include <cmath>

#include "guided/channels.h"
#include "guided/engine.h"
#include "image/block.h"
#include "jpeg/shrinkage.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "jpeg/cleanup.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr std::array kLuma{0.299F, 0.587F, 0.114F};  // JPEG's own, whatever the profile
constexpr float kThreshold = 0.14F;
constexpr float kChromaSmoothing = 0.03F;
constexpr float kChromaPerStrength = 1.5F;  // colour is compressed harder, so it is cleaned sooner

void clean_block(Block& block, float strength, int chroma_radius, Image& output) {
  const Rect& known = block.known();
  const ParallelFor& passes = block.parallel_for();
  ColorPlanes color;
  Plane<float> weight;
  block.read(color, weight);
  const guided::Center center = guided::find_center(color, weight);
  Plane<float> luma(known);
  ColorPlanes cleaned(known, 1);
  for_each_vector(whole_vectors(known, known), passes, [&](int x, int y) HWY_ATTR {
    Floats value = load(color[0], x, y);
    for (int c = 1; c < color.count; ++c) {  // in this form, grey has no chroma
      value = hn::MulAdd(load(color[c], x, y) - load(color[0], x, y), splat(kLuma[c]), value);
    }
    for (int c = 0; c < color.count; ++c) {
      store(load(color[c], x, y) - value, color[c], x, y);
    }
    store(value - splat(center[0]), luma, x, y);
    store(value - splat(center[0]), cleaned[0], x, y);
  });
  const Rect guiding = block.area().grown(color.count == 3 ? 2 * chroma_radius : 0).within(known);
  jpeg::shrink(luma, weight, kThreshold * strength, guiding, cleaned[0], passes);

  ColorPlanes result(known, color.count);
  if (color.count == 3) {
    const auto guide = guided::cpu_engine().prepare(
        {cleaned.all(), weight, chroma_radius, kChromaSmoothing * kChromaSmoothing, block.area()},
        passes);
    for (const int c : {0, 2}) {
      guide->filter(color[c], guided::Output::kValues, {&result[c], 1});
    }
  }
  const float share = std::min(1.0F, kChromaPerStrength * strength);
  for_each_vector(whole_vectors(block.area(), known), passes, [&](int x, int y) HWY_ATTR {
    const Floats value = load(cleaned[0], x, y) + splat(center[0]);
    if (color.count == 1) {
      store(value, result[0], x, y);
      return;
    }
    Floats green = value;
    for (const int c : {0, 2}) {
      const Floats chroma = mix(load(color[c], x, y), load(result[c], x, y), splat(share));
      store(value + chroma, result[c], x, y);
      green = hn::NegMulAdd(chroma, splat(kLuma[c] / kLuma[1]), green);
    }
    store(green, result[1], x, y);
  });
  block.write({result, weight}, output);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(clean_block);

namespace jpeg {
namespace {

int chroma_radius(double strength) { return 1 + static_cast<int>(5 * std::min(strength, 2.0)); }

}  // namespace

int reach(double strength) { return kBlockSide + 2 * chroma_radius(strength); }

void clean(const Image& input, Image& output, const Rect& area, double strength,
           const ParallelFor& parallel_for) {
  if (strength < 1e-3) {
    copy_pixels(input, output, area, parallel_for);
    return;
  }
  for_each_block(area, reach(strength), parallel_for,
                 [&](const Rect& part, const ParallelFor& passes) {
                   Block block(input, part, reach(strength), passes);
                   HWY_DYNAMIC_DISPATCH(clean_block)(block, static_cast<float>(strength),
                                                     chroma_radius(strength), output);
                 });
}

}  // namespace jpeg

}  // namespace edgewise
#endif
