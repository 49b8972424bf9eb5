// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/background_effect.h"

#include <utility>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/blur/box_blur.h"
#include "ops/maps/maps.h"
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

// The weight of the margin beside it. It is above 0, for a gap that holds no other background.
constexpr float kMarginShare = 3e-3F;
// With depth, blurs of the whole radius, a half and a quarter are mixed.
constexpr int kBlurLevels = 3;

// Only background is mixed in, so that the subject casts no glow. Three boxes are nearly round.
void blur_background(const Block& block, const Map& matte, const Map& weight, int radius,
                     int margin, ColorPlanes& color) {
  const Rect& known = block.known();
  const Map near = margin > 0 && !is_blank(matte) ? dilated(matte, margin) : Map(known, 1, 0);
  Map share(known);
  for_each_vector(whole_vectors(known, known), block.parallel_for(), [&](int x, int y) HWY_ATTR {
    const Floats background = splat(1) - load(matte, x, y);
    const Floats counted = hn::IfThenElse(hn::Gt(load(near, x, y), splat(0.5F)),
                                          background * splat(kMarginShare), background);
    store(load(weight, x, y) * hn::MulAdd(counted, background, splat(kSubjectShare)), share, x, y);
  });
  ColorPlanes next(known, color.count);
  for (int remaining = 2; remaining >= 0; --remaining) {
    box_blur(color.all(), share, radius, block.area().grown(remaining * radius).within(known),
             next.all(), block.parallel_for());
    std::swap(color, next);
  }
}

// Mixes the two blurs whose radii are next to each pixel's own. The sharp photo is the smallest.
void blur_by_shares(const Block& block, const Map& shares, int radius,
                    const std::function<void(int radius, ColorPlanes& color)>& blur,
                    ColorPlanes& color) {
  const Rect& area = block.area();
  const auto copy_of = [](const ColorPlanes& planes) {
    ColorPlanes copy;
    copy.count = planes.count;
    std::ranges::transform(planes.all(), copy.planes.begin(), &Map::copy);
    return copy;
  };
  ColorPlanes mixed = copy_of(color);
  for (int level = kBlurLevels - 1; level >= 0; --level) {
    const float own = std::ldexp(1.0F, -level);
    const float smaller = level == kBlurLevels - 1 ? 0 : own / 2;
    const Map amount = map_of(area, [&](int x, int y) {
      return std::clamp((shares(x, y) - smaller) / (own - smaller), 0.0F, 1.0F);
    });
    if (is_blank(amount)) {
      break;
    }
    ColorPlanes blurred = copy_of(color);
    blur(std::max(1, radius >> level), blurred);
    block.for_each_band(area, [&](const Rect& band) {
      for (int c = 0; c < color.count; ++c) {
        for_each_pixel(band, [&](int x, int y) {
          mixed[c](x, y) += amount(x, y) * (blurred[c](x, y) - mixed[c](x, y));
        });
      }
    });
  }
  color = std::move(mixed);
}

Map read_shares(const Block& block, const Image& photo, const subject::Matte& shares_of,
                const Rect& area) {
  Map shares(area, 1, 0);
  block.for_each_band(area, [&](const Rect& band) {
    const Map part = shares_of(photo, band);
    for (int y = band.y; y < band.bottom(); ++y) {
      std::copy_n(part.row(y), band.width, shares.row(y));
    }
  });
  return shares;
}

void treat_background_block(Block& block, const Image& photo, const subject::Found& subject,
                            const subject::PhotoGrain* grain,
                            const subject::EffectSettings& settings, Image& output) {
  ColorPlanes color;
  Map weight;
  block.read(color, weight);
  Map matte = read_shares(block, photo, subject.matte, block.known());
  const int margin = subject.has_margin ? subject::margin_of(photo.bounds()) : 0;
  const auto blur = [&](int radius, ColorPlanes& planes) {
    if (settings.effect == Effect::kBlur) {
      blur_background(block, matte, weight, divide_up(radius, 2), margin, planes);
    } else {
      subject::blur_like_a_lens(block, photo.space(), matte, weight, radius, margin, planes);
    }
    if (grain != nullptr) {
      block.for_each_band(block.area(), [&](const Rect& band) {
        grain->add(band, static_cast<float>(settings.grain), planes);
      });
    }
  };
  if (settings.effect != Effect::kDesaturate && subject.blur_shares) {
    blur_by_shares(block, read_shares(block, photo, subject.blur_shares, block.area()),
                   settings.radius, blur, color);
  } else if (settings.effect != Effect::kDesaturate) {
    blur(settings.radius, color);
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

int subject::margin_of(const Rect& bounds) {
  constexpr int kLeast = 3;           // pixels
  constexpr int kSidePerPixel = 800;  // a hand slips farther on a larger photo
  return std::clamp(std::max(bounds.width, bounds.height) / kSidePerPixel, kLeast, 8 * kLeast);
}

int subject::reach(const EffectSettings& settings, const Rect& bounds) {
  if (settings.effect == Effect::kLens) {
    return reach_of_lens(settings.radius) + margin_of(bounds);
  }
  return settings.effect == Effect::kBlur ? 3 * divide_up(settings.radius, 2) + margin_of(bounds)
                                          : 0;
}

void subject::treat_background(const Image& photo, Image& output, const Rect& area,
                               const Found& subject, const PhotoGrain* grain,
                               const EffectSettings& settings, const ParallelFor& parallel_for) {
  if (settings.effect == Effect::kWeights) {
    for_each_block(area, 0, parallel_for, [&](const Rect& part, const ParallelFor&) {
      const Map matte = subject.matte(photo, part);
      write_opaque({&matte, 1}, part, output);
    });
    return;
  }
  const int far = reach(settings, photo.bounds());
  for_each_block(area, far, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    Block block(photo, part, far, passes);
    HWY_DYNAMIC_DISPATCH(treat_background_block)(block, photo, subject, grain, settings, output);
  });
}

}  // namespace edgewise
#endif
