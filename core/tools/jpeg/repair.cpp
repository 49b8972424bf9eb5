// SPDX-License-Identifier: LGPL-3.0-or-later
// The numbers gave the least squared error on photos at qualities from 5 to 92. Each follows the
// coarseness, which is 5 at quality 10, 1 at quality 50 and 0.16 at quality 92.

#include "tools/jpeg/repair.h"

#include <algorithm>
#include <cmath>

namespace edgewise::jpeg {
namespace {

// A value at a coarseness of 1, the power of the coarseness that it follows, and its limit.
struct PowerLaw {
  float at_one;
  float power;
  float most;

  float operator()(float coarseness) const {
    return std::min(at_one * std::pow(coarseness, power), most);
  }
};

constexpr float kLevel = 1.0F / 255;
constexpr float kMiddleStep = 40;  // levels, at a coarseness of 1; the laws are for this frequency
constexpr PowerLaw kThreshold{19 * kLevel, 0.48F, 1};
constexpr PowerLaw kThresholdByStep{0.17F, -0.6F, 0.3F};  // a power of a step over the middle one
constexpr PowerLaw kBound{0.18F, 0.12F, 0.5F};            // of the step
constexpr PowerLaw kBoundByStep{0.6F, -1, 0.9F};          // likewise a power
constexpr float kGain = 1.35F;      // averaging the offsets weakens the change
constexpr float kThoroughFrom = 2;  // the coarseness; below it, that gains nothing

constexpr PowerLaw kChromaRadius{3.2F, 0.57F, 10};  // pixels
constexpr PowerLaw kChromaShare{0.62F, 0.6F, 1.6F};
constexpr PowerLaw kChromaBlur{1.9F, 0.33F, 1.8F};  // pixels
constexpr float kChromaSmoothing = 0.011F;
constexpr float kLargestChromaMove = 9 * kLevel;
constexpr float kDetailShare = 0.2F;
constexpr float kRadiusForFullChroma = 0.6F;  // a factor

constexpr double kBilateralSigma = 4;  // pixels; 5 gains 0.02 dB more, in 1.5 times as long
constexpr PowerLaw kBilateralRange{7.2F * kLevel, 0.37F, 16 * kLevel};
constexpr PowerLaw kBilateralLumaShare{0.38F, 0.25F, 0.5F};
constexpr PowerLaw kBilateralChromaShare{1.3F, 0.2F, 1.7F};

}  // namespace

std::optional<CleanupSteps> steps_for(const std::optional<Compression>& compression,
                                      double amount) {
  if (!compression || amount < 1e-3) {
    return std::nullopt;
  }
  // The two errors add up, but the last grid's bounds should not open as far as their sum.
  constexpr double kPowerOfBoth = 0.8;
  amount *= std::pow(std::hypot(1.0, compression->earlier_coarseness / compression->coarseness),
                     kPowerOfBoth);
  const float coarseness = compression->coarseness * static_cast<float>(amount);
  CleanupSteps cleanup;
  Bounds bounds{.x = compression->x, .y = compression->y, .gain = kGain};
  for (int k = 0; k < kBlockPixels; ++k) {
    const float step = compression->steps[k] * static_cast<float>(amount);
    const float relative = step / (kMiddleStep * coarseness);
    cleanup.shrinkage.thresholds[k] =
        kThreshold(coarseness) * std::pow(relative, kThresholdByStep(coarseness));
    bounds.most_change[k] =
        kLevel * step *
        std::min(kBound(coarseness) * std::pow(relative, kBoundByStep(coarseness)), kBound.most);
  }
  cleanup.shrinkage.is_thorough = coarseness > kThoroughFrom;
  cleanup.bounds = bounds;
  const bool is_full = compression->has_full_chroma;
  cleanup.chroma_radius =
      std::max(1, static_cast<int>(std::lround(kChromaRadius(coarseness) *
                                               (is_full ? kRadiusForFullChroma : 1))));
  cleanup.chroma_smoothing = kChromaSmoothing;
  cleanup.chroma_share = kChromaShare(coarseness);
  cleanup.chroma_doubt = 1 / kLargestChromaMove;
  cleanup.chroma_blur = is_full ? 0 : kChromaBlur(coarseness);
  cleanup.detail_share = kDetailShare * std::min(static_cast<float>(amount), 1.0F);
  cleanup.bilateral_pass = {.spatial_sigma = kBilateralSigma,
                            .range_sigma = kBilateralRange(coarseness),
                            .luma_share = kBilateralLumaShare(coarseness),
                            .chroma_share = kBilateralChromaShare(coarseness)};
  return cleanup;
}

}  // namespace edgewise::jpeg
