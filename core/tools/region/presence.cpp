// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/presence.h"

#include <numeric>

namespace edgewise::region {
namespace {

// These lie between the gaps of other shots and those of other scenes, in the benchmark "shoot".
// Light changes the first two cues more than the pattern, so they count less.
constexpr std::array kWeightOfCue{0.5F, 0.5F, 1.0F, 1.0F};
// The rest of the photo has a small say, as another subject may stand before the same hedge.
constexpr float kWeightOfRest = 0.2F;
constexpr float kStrangestRest = 0.6F;
constexpr float kLargestGap = 0.19F;
constexpr float kGapPerRank = 0.06F;

// One less the Bhattacharyya coefficient, summed over the cues that both have.
float gap_between(const Model& model, const Model& found, Values Sides::* side) {
  float gap = 0;
  for (size_t cue = 0; cue < model.cues.size(); ++cue) {
    const Values& a = model.cues[cue].*side;
    const Values& b = found.cues[cue].*side;
    const auto has_pixels = [](const Values& shares) {
      return std::ranges::any_of(shares, [](float share) { return share > 0; });
    };
    if (has_pixels(a) && has_pixels(b)) {
      gap += kWeightOfCue[cue] *
             (1 - std::inner_product(a.begin(), a.end(), b.begin(), 0.0F, std::plus{},
                                     [](float p, float q) { return std::sqrt(p * q); }));
    }
  }
  return gap;
}

}  // namespace

Rank highest_rank(const Model& model, const Model& found) {
  const float gap =
      gap_between(model, found, &Sides::inside) +
      kWeightOfRest * std::min(gap_between(model, found, &Sides::outside), kStrangestRest);
  if (gap <= kLargestGap) {
    return kAlways;
  }
  const auto steps = static_cast<int>(std::ceil((gap - kLargestGap) / kGapPerRank));
  return static_cast<Rank>(std::max<int>(kUsualRank - steps, kNever));
}

}  // namespace edgewise::region
