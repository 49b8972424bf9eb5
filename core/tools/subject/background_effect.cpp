// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/background_effect.h"

#include <utility>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/blur/box_blur.h"
#include "tools/subject/lens.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/subject/background_effect.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using subject::Effect;

// The subject's weight in the blur. It is above 0, so that a window on the subject has a mean.
constexpr float kSubjectShare = 1e-4F;

// Only background is mixed in, so that the subject casts no glow. Three boxes are nearly round.
void blur_background(const Block& block, const Map& matte, const Map& weight, int radius,
                     ColorPlanes& color) {
  const Rect& known = block.known();
  Map share(known);
  for_each_vector(whole_vectors(known, known), block.parallel_for(), [&](int x, int y) HWY_ATTR {
    const Floats background = splat(1) - load(matte, x, y);
    store(load(weight, x, y) * hn::MulAdd(background, background, splat(kSubjectShare)), share, x,
          y);
  });
  ColorPlanes next(known, color.count);
  for (int remaining = 2; remaining >= 0; --remaining) {
    box_blur(color.all(), share, radius, block.area().grown(remaining * radius).within(known),
             next.all(), block.parallel_for());
    std::swap(color, next);
  }
}

void treat_background_block(Block& block, const Image& photo, const subject::Matte& matte_of,
                            const subject::EffectSettings& settings, Image& output) {
  ColorPlanes color;
  Map weight;
  block.read(color, weight);
  Map matte(block.known(), 1, 0);
  block.for_each_band(block.known(), [&](const Rect& band) {
    const Map part = matte_of(photo, band);
    for (int y = band.y; y < band.bottom(); ++y) {
      std::copy_n(part.row(y), band.width, matte.row(y));
    }
  });
  if (settings.effect == Effect::kBlur) {
    blur_background(block, matte, weight, reach(settings) / 3, color);
  } else if (settings.effect == Effect::kLens) {
    subject::blur_like_a_lens(block, photo.space(), matte, weight, settings.radius, color);
  } else {
    for (int y = block.area().y; y < block.area().bottom(); ++y) {
      ColorPlanes lab({block.area().x, y, block.area().width, 1}, 3);
      photo.space().to_lab(color, lab[0].area(), lab);
      std::fill_n(lab[1].row(y), lab[1].stride(), 0.0F);
      std::fill_n(lab[2].row(y), lab[2].stride(), 0.0F);
      photo.space().from_lab(lab, lab[0].area(), color);
    }
  }
  for_each_vector(block.area(), block.parallel_for(), [&](int x, int y) HWY_ATTR {
    store((splat(1) - load(matte, x, y)) * splat(static_cast<float>(settings.strength)), matte, x,
          y);
  });
  block.write({.color = color, .weight = weight, .amount = &matte}, output);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(treat_background_block);

int subject::reach(const EffectSettings& settings) {
  if (settings.effect == Effect::kLens) {
    return reach_of_lens(settings.radius);
  }
  return settings.effect == Effect::kBlur ? 3 * divide_up(settings.radius, 2) : 0;
}

void subject::treat_background(const Image& photo, Image& output, const Rect& area,
                               const Matte& matte_of, const EffectSettings& settings,
                               const ParallelFor& parallel_for) {
  if (settings.effect == Effect::kWeights) {
    for_each_block(area, 0, parallel_for, [&](const Rect& part, const ParallelFor&) {
      const Map matte = matte_of(photo, part);
      write_opaque({&matte, 1}, part, output);
    });
    return;
  }
  for_each_block(
      area, reach(settings), parallel_for, [&](const Rect& part, const ParallelFor& passes) {
        Block block(photo, part, reach(settings), passes);
        HWY_DYNAMIC_DISPATCH(treat_background_block)(block, photo, matte_of, settings, output);
      });
}

}  // namespace edgewise
#endif
