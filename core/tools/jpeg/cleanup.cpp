// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/jpeg/cleanup.h"

#include <algorithm>
#include <cmath>

#include "filters/bilateral/pass.h"
#include "filters/guided/channels.h"
#include "filters/guided/engine.h"
#include "image/block.h"
#include "ops/blur/gaussian.h"
#include "tools/jpeg/compression.h"
#include "tools/jpeg/shrinkage.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/jpeg/cleanup.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using jpeg::CleanupSteps;
using jpeg::kBlockSide;
using jpeg::kLuma;

// Covers `area` with whole blocks, as far as the planes reach.
void keep_within(const jpeg::Bounds& bounds, const Plane<float>& luma, const Plane<float>& weight,
                 const Rect& area, Plane<float>& cleaned) {
  const jpeg::BlockDct dct;
  const auto first = [](int start, int grid) {
    return start - (start + kBlockSide - grid) % kBlockSide;
  };
  for (int top = first(area.y, bounds.y); top < area.bottom(); top += kBlockSide) {
    for (int left = first(area.x, bounds.x); left < area.right(); left += kBlockSide) {
      const Rect block = Rect{left, top, kBlockSide, kBlockSide}.within(luma.area());
      jpeg::BlockValues change{};
      for_each_pixel(block, [&](int x, int y) {
        change[(y - top) * kBlockSide + x - left] = (cleaned(x, y) - luma(x, y)) * weight(x, y);
      });
      change = dct.forward(change);
      for (size_t k = 0; k < change.size(); k += kLanes) {
        const Floats most = load(&bounds.most_change[k]);
        store(hn::Clamp(splat(bounds.gain) * load(&change[k]), hn::Neg(most), most), &change[k]);
      }
      change = dct.backward(change);
      for_each_pixel(block, [&](int x, int y) {
        cleaned(x, y) = luma(x, y) + change[(y - top) * kBlockSide + x - left];
      });
    }
  }
}

// As soft as the chroma is. It fills `area`, and is 0 elsewhere.
Plane<float> softened(const Plane<float>& luma, const Plane<float>& weight, float sigma,
                      const Rect& area, const ParallelFor& passes) {
  const Rect& known = luma.area();
  Plane<float> weighted(known);
  for_each_vector(known, passes, [&](int x, int y) HWY_ATTR {
    store(load(luma, x, y) * load(weight, x, y), weighted, x, y);
  });
  Plane<float> soft(known, 1, 0);
  Plane<float> total(known, 1, 0);
  gaussian_blur(weighted, known, sigma, area, soft, passes);
  gaussian_blur(weight, known, sigma, area, total, passes);
  for_each_vector(whole_vectors(area, known), passes, [&](int x, int y) HWY_ATTR {
    store(load(soft, x, y) * inverse_or_zero(load(total, x, y)), soft, x, y);
  });
  return soft;
}

// In place, for red and blue.
void clean_chroma(const Block& block, const CleanupSteps& cleanup, const Plane<float>& luma,
                  const Plane<float>& weight, const Rect& area, ColorPlanes& chroma) {
  const Rect& known = block.known();
  const ParallelFor& passes = block.parallel_for();
  const Plane<float> soft =
      cleanup.chroma_blur > 0
          ? softened(luma, weight, cleanup.chroma_blur,
                     area.grown(2 * cleanup.chroma_radius).within(known), passes)
          : luma.copy();
  const float epsilon = cleanup.chroma_smoothing * cleanup.chroma_smoothing;
  const auto guide = guided::cpu_engine().prepare(
      {{&soft, 1}, weight, cleanup.chroma_radius, epsilon, area}, passes);
  ColorPlanes fit(known, 2);
  for (const int c : {0, 2}) {
    guide->filter(chroma[c], guided::Output::kFits, fit.all());
    for_each_vector(whole_vectors(area, known), passes, [&](int x, int y) HWY_ATTR {
      const Floats slope = load(fit[0], x, y);
      const Floats fitted = hn::MulAdd(slope, load(soft, x, y), load(fit[1], x, y));
      const Floats detail = slope * (load(luma, x, y) - load(soft, x, y));
      const Floats change = (fitted - load(chroma[c], x, y)) * splat(cleanup.chroma_share);
      const Floats over = change * splat(cleanup.chroma_doubt);
      store(load(chroma[c], x, y) + detail * splat(cleanup.detail_share) +
                change / hn::Sqrt(hn::MulAdd(over, over, splat(1))),
            chroma[c], x, y);
    });
  }
}

// In place, for the block's own pixels. The luma takes the place of green, whose chroma is not
// used.
void run_bilateral_pass(const Block& block, const jpeg::BilateralPass& bilateral_pass,
                        const Plane<float>& weight, const Rect& valid, Plane<float>& luma,
                        ColorPlanes& chroma) {
  const Rect& known = block.known();
  const ParallelFor& passes = block.parallel_for();
  const int middle = chroma.count / 2;
  for_each_vector(whole_vectors(valid, known), passes,
                  [&](int x, int y) HWY_ATTR { store(load(luma, x, y), chroma[middle], x, y); });
  const Rect area = whole_vectors(block.area(), known);
  ColorPlanes even(area, chroma.count);
  bilateral::sum_pairs({chroma, weight, valid, area.within(known), bilateral_pass.spatial_sigma,
                        bilateral_pass.range_sigma, even},
                       passes);
  for_each_vector(area, passes, [&](int x, int y) HWY_ATTR {
    store(mix(load(luma, x, y), load(even[middle], x, y), splat(bilateral_pass.luma_share)), luma,
          x, y);
    for (int c = 0; c < chroma.count; c += 2) {
      store(mix(load(chroma[c], x, y), load(even[c], x, y), splat(bilateral_pass.chroma_share)),
            chroma[c], x, y);
    }
  });
}

void clean_block(Block& block, const CleanupSteps& cleanup, Image& output) {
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
  const Rect shrunk = block.area().grown(cleanup.reach() - kBlockSide).within(known);
  jpeg::shrink(luma, weight, cleanup.shrinkage, shrunk, cleaned[0], passes);
  if (cleanup.bounds) {
    keep_within(*cleanup.bounds, luma, weight,
                block.area().grown(cleanup.reach() - 2 * kBlockSide).within(known), cleaned[0]);
  }
  const Rect fitted = block.area().grown(cleanup.evening_reach()).within(known);
  if (color.count == 3) {
    clean_chroma(block, cleanup, cleaned[0], weight, fitted, color);
  }
  if (cleanup.bilateral_pass) {
    run_bilateral_pass(block, *cleanup.bilateral_pass, weight, fitted, cleaned[0], color);
  }
  ColorPlanes result(known, color.count);
  for_each_vector(whole_vectors(block.area(), known), passes, [&](int x, int y) HWY_ATTR {
    const Floats value = load(cleaned[0], x, y) + splat(center[0]);
    if (color.count == 1) {
      store(value, result[0], x, y);
      return;
    }
    Floats green = value;
    for (const int c : {0, 2}) {
      const Floats chroma = load(color[c], x, y);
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

int CleanupSteps::evening_reach() const {
  return bilateral_pass ? bilateral::window_radius(bilateral_pass->spatial_sigma) : 0;
}

int CleanupSteps::reach() const {
  return (bounds ? 2 : 1) * kBlockSide + evening_reach() + 2 * chroma_radius +
         (chroma_blur > 0 ? gaussian_radius(chroma_blur) : 0);
}

std::optional<CleanupSteps> treatment_of_strength(double strength) {
  constexpr float kThreshold = 0.14F;
  constexpr float kChromaSmoothing = 0.03F;
  constexpr float kChromaPerStrength =
      1.5F;  // colour is compressed harder, so it is cleaned sooner
  if (strength < 1e-3) {
    return std::nullopt;
  }
  CleanupSteps cleanup;
  cleanup.shrinkage.thresholds.fill(kThreshold * static_cast<float>(strength));
  cleanup.chroma_radius = 1 + static_cast<int>(5 * std::min(strength, 2.0));
  cleanup.chroma_smoothing = kChromaSmoothing;
  cleanup.chroma_share = std::min(1.0F, kChromaPerStrength * static_cast<float>(strength));
  return cleanup;
}

void clean(const Image& input, Image& output, const Rect& area,
           const std::optional<CleanupSteps>& cleanup, const ParallelFor& parallel_for) {
  if (!cleanup) {
    copy_pixels(input, output, area, parallel_for);
    return;
  }
  const int reach = cleanup->reach();
  for_each_block(area, reach, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    Block block(input, part, reach, passes);
    HWY_DYNAMIC_DISPATCH(clean_block)(block, *cleanup, output);
  });
}

}  // namespace jpeg

}  // namespace edgewise
#endif
