// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/matte/feathering.h"

#include <algorithm>

#include "filters/guided/channels.h"
#include "filters/guided/subsampling.h"
#include "image/block.h"
#include "ops/blur/box_blur.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/matte/feathering.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr double kLeastGain = 1.001;  // above 1, so that rounding leaves a solid mask solid
constexpr double kMostShift = 0.9;    // of the coverage; at 1 nothing of the edge would be left
constexpr float kVeilGain = 1.02F;    // clears the faint veil that the filter leaves on both sides
// The change sets in at the first of these shares of the other side in a window, over the slope.
constexpr float kFadeStart = 0.001F;
constexpr float kFadeSlope = 50;

bool is_solid(const Plane<float>& mask, const Plane<float>& weight, const Rect& area) {
  bool has_object = false;
  bool has_background = false;
  for (int y = area.y; y < area.bottom() && !(has_object && has_background); ++y) {
    for_each_vector({area.x, y, area.width, 1}, [&](int x, int) HWY_ATTR {
      const auto visible = hn::And(hn::FirstN(kFloats, std::min(kLanes, area.right() - x)),
                                   load(weight, x, y) > splat(0));
      has_object |= !hn::AllFalse(kFloats, hn::And(visible, load(mask, x, y) > splat(0)));
      has_background |= !hn::AllFalse(kFloats, hn::And(visible, load(mask, x, y) < splat(1)));
    });
  }
  return !(has_object && has_background);
}

HWY_INLINE Floats stretch(Floats value, float gain) {
  return clamp_to_unit(hn::MulAdd(value - splat(0.5F), splat(gain), splat(0.5F)));
}

void refine_block(const guided::Images& images, const matte::Settings& settings,
                  const guided::Engine& engine, Block& block) {
  const Rect& known = block.known();
  const ParallelFor& passes = block.parallel_for();
  ColorPlanes mask;
  Plane<float> weight;
  block.read(mask, weight);
  if (is_solid(mask[0], weight, block.area().grown(settings.radius).within(known))) {
    block.write_unchanged(images.output);
    return;
  }
  ColorPlanes photo;
  block.read_guide(*images.guide, photo, weight);
  guided::center_on_typical(photo, weight, guided::Basis::kOpponent, passes);
  const auto epsilon = static_cast<float>(settings.smoothing * settings.smoothing);

  const Rect around = block.area().grown(2 * settings.narrow_radius()).within(known);
  Plane<float> moved(known, 1, 0);
  guided::make_subsampling_engine(engine, settings.subsample())
      ->prepare({photo.all(), weight, settings.radius, epsilon, around}, passes)
      ->filter(mask[0], guided::Output::kValues, {&moved, 1});
  for_each_vector(whole_vectors(around, known), passes, [&](int x, int y) HWY_ATTR {
    store(stretch(load(moved, x, y), 2), moved, x, y);
  });
  ColorPlanes result(known, 1);
  engine.prepare({photo.all(), weight, settings.narrow_radius(), epsilon, block.area()}, passes)
      ->filter(moved, guided::Output::kValues, result.all());

  Plane<float> amount(known);
  box_blur(mask.all(), weight, settings.radius, block.area(), {&amount, 1}, passes);
  const auto gain = static_cast<float>(kLeastGain / std::max(1 - settings.contrast, 1e-4));
  const auto shift = static_cast<float>(kMostShift * settings.shift);
  for_each_vector(whole_vectors(block.area(), known), passes, [&](int x, int y) HWY_ATTR {
    const Floats solid_to_solid = stretch(load(result[0], x, y), kVeilGain);
    const Floats shifted =
        (solid_to_solid + splat(std::min(shift, 0.0F))) / splat(1 - std::abs(shift));
    store(stretch(shifted, gain), result[0], x, y);
    // The change fades out where the mask is solid all around.
    const Floats mixture = splat(0.5F) - hn::Abs(load(amount, x, y) - splat(0.5F));
    store(clamp_to_unit(hn::MulSub(mixture, splat(kFadeSlope), splat(kFadeStart))), amount, x, y);
  });
  block.write({.color = result, .weight = weight, .amount = &amount}, images.output);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(refine_block);

int matte::reach(const Settings& settings) {
  return guided::reach(settings.radius, settings.subsample()) + 2 * settings.narrow_radius();
}

void matte::refine(const guided::Images& images, const Rect& area, const Settings& settings,
                   const guided::Engine& engine, const ParallelFor& parallel_for) {
  const auto work = [&](const Rect& part, const ParallelFor& passes) {
    Block block(images.input, part, reach(settings), passes);
    HWY_DYNAMIC_DISPATCH(refine_block)(images, settings, engine, block);
  };
  for_each_block(area, reach(settings), parallel_for, work, engine.limits());
}

}  // namespace edgewise
#endif
