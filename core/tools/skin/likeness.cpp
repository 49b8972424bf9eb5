// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/likeness.h"

#include <cmath>
#include <numeric>

#include "ops/maps/maps.h"

namespace edgewise::skin {
namespace {

// In widths of the face.
constexpr float kBesideSkin = 0.22F;
constexpr float kHeadRadius = 1.1F;
// In logarithms: the first bin's middle, and the step to the next.
constexpr std::array kFirst{-1.5F, -0.24F, -0.36F};
constexpr std::array kStep{0.33F, 0.1F, 0.1F};

}  // namespace

Likeness::Likeness(const View& view, const Map& region, const Map& seeds) {
  const Map to_seeds = labelling::distance_from(seeds);
  const Map face = map_of(view.area(), [&](int x, int y) {
    return region(x, y) > 0 && to_seeds(x, y) < kHeadRadius * view.face;
  });
  const Tone skin = view.median(pixels_of(face));
  const Map to_face = labelling::distance_from(face);
  for_each_pixel(view.area(), [&](int x, int y) {
    if (region(x, y) > 0 || to_face(x, y) > kBesideSkin * view.face) {
      return;
    }
    const Tone gap = view.tones(x, y) - skin;
    const std::array values{gap.light, gap.flush(), gap.yellow};
    // Each pixel is shared among the eight bins around it.
    for (int corner = 0; corner < 8; ++corner) {
      size_t bin = 0;
      float share = 1;
      for (int i = 0, side = corner; i < 3; ++i, side /= 2) {
        const float at = std::clamp((values[i] - kFirst[i]) / kStep[i], 0.0F,
                                    static_cast<float>(kBins[i]) - 1.001F);
        bin = bin * kBins[i] + static_cast<size_t>(at) + side % 2;
        share *= side % 2 == 1 ? at - std::floor(at) : 1 - (at - std::floor(at));
      }
      shares[bin] += share;
    }
  });
  const float total = std::accumulate(shares.begin(), shares.end(), kMinWeight);
  std::ranges::transform(shares, shares.begin(),
                         [&](float share) { return std::min(share / total, 1.0F); });
}

float Likeness::gap_to(const Likeness& other) const {
  return 1 - std::inner_product(shares.begin(), shares.end(), other.shares.begin(), 0.0F,
                                std::plus{}, [](float p, float q) { return std::sqrt(p * q); });
}

}  // namespace edgewise::skin
