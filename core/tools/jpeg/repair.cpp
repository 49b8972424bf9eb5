// SPDX-License-Identifier: LGPL-3.0-or-later
// The numbers gave the least squared error on photos at qualities from 5 to 92. Each follows the
// coarseness, which is 5 at quality 10, 1 at quality 50 and 0.16 at quality 92.

#include "tools/jpeg/repair.h"

#include <algorithm>
#include <cmath>

namespace edgewise::jpeg {
namespace {

// A value at a coarseness of 1, the power of the coarseness that it follows, and its limit.
struct Law {
  float at_one;
  float power;
  float most;

  float operator()(float coarseness) const {
    return std::min(at_one * std::pow(coarseness, power), most);
  }
};

constexpr float kLevel = 1.0F / 255;
constexpr float kMiddleStep = 40;  // levels, at a coarseness of 1; the laws are for this frequency
constexpr Law kThreshold{19 * kLevel, 0.48F, 1};
constexpr Law kThresholdByStep{0.17F, -0.6F, 0.3F};  // a power of a step over the middle one
constexpr Law kBound{0.18F, 0.12F, 0.5F};            // of the step
constexpr Law kBoundByStep{0.6F, -1, 0.9F};          // likewise a power
constexpr float kGain = 1.35F;                       // averaging the offsets weakens the change
constexpr float kThoroughFrom = 2;                   // the coarseness; below it, that gains nothing

constexpr Law kChromaRadius{3.2F, 0.57F, 10};  // pixels
constexpr Law kChromaShare{0.62F, 0.6F, 1.6F};
constexpr Law kChromaBlur{1.9F, 0.33F, 1.8F};  // pixels
constexpr float kChromaSmoothing = 0.011F;
constexpr float kLargestChromaMove = 9 * kLevel;
constexpr float kDetailShare = 0.2F;
constexpr float kRadiusForFullChroma = 0.6F;  // a factor

constexpr double kEveningSigma = 4;  // pixels; 5 gains 0.02 dB more, in 1.5 times as long
constexpr Law kEveningRange{7.2F * kLevel, 0.37F, 16 * kLevel};
constexpr Law kEveningLumaShare{0.38F, 0.25F, 0.5F};
constexpr Law kEveningChromaShare{1.3F, 0.2F, 1.7F};

}  // namespace

std::optional<Treatment> treatment_for(const std::optional<Compression>& compression,
                                       double amount) {
  if (!compression || amount < 1e-3) {
    return std::nullopt;
  }
  const float coarseness = compression->coarseness * static_cast<float>(amount);
  Treatment treatment;
  Bounds bounds{.x = compression->x, .y = compression->y, .gain = kGain};
  for (int k = 0; k < kBlockPixels; ++k) {
    const float step = compression->steps[k] * static_cast<float>(amount);
    const float relative = step / (kMiddleStep * coarseness);
    treatment.shrinkage.thresholds[k] =
        kThreshold(coarseness) * std::pow(relative, kThresholdByStep(coarseness));
    bounds.most_change[k] =
        kLevel * step *
        std::min(kBound(coarseness) * std::pow(relative, kBoundByStep(coarseness)), kBound.most);
  }
  treatment.shrinkage.is_thorough = coarseness > kThoroughFrom;
  treatment.bounds = bounds;
  const bool is_full = compression->has_full_chroma;
  treatment.chroma_radius =
      std::max(1, static_cast<int>(std::lround(kChromaRadius(coarseness) *
                                               (is_full ? kRadiusForFullChroma : 1))));
  treatment.chroma_smoothing = kChromaSmoothing;
  treatment.chroma_share = kChromaShare(coarseness);
  treatment.chroma_doubt = 1 / kLargestChromaMove;
  treatment.chroma_blur = is_full ? 0 : kChromaBlur(coarseness);
  treatment.detail_share = kDetailShare * std::min(static_cast<float>(amount), 1.0F);
  treatment.evening = {.spatial_sigma = kEveningSigma,
                       .range_sigma = kEveningRange(coarseness),
                       .luma_share = kEveningLumaShare(coarseness),
                       .chroma_share = kEveningChromaShare(coarseness)};
  return treatment;
}

}  // namespace edgewise::jpeg
