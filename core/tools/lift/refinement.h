// SPDX-License-Identifier: LGPL-3.0-or-later
// Corrects the shrinkage pixel by pixel. A window with an edge in it keeps its grain, and knows
// nothing of what the colours say about the brightness. So several plain filters each propose a
// change, and a small network says how much of each to take.
#pragma once

#include <functional>
#include <span>

#include "ops/network/perceptron.h"
#include "tools/lift/model.h"
#include "tools/lift/separation.h"

namespace edgewise::lift {

inline constexpr int kPixelFeatures = 25;
inline constexpr int kGrainFeatures = 8;  // the same for all pixels
// Each output is the share of one proposal. The two colours have the same shares.
inline constexpr int kLumaProposals = 14;
inline constexpr int kColorProposals = 6;
inline constexpr std::array<int, 4> kRefinementLayers{kPixelFeatures + kGrainFeatures, 24, 12,
                                                      kLumaProposals + kColorProposals};

// One row of pixels, for the program that fits the network. Each plane has a column for each pixel.
struct RowExample {
  Rect row;
  const Plane<float>& features;
  std::span<const float> of_grain;
  const Plane<float>& proposals;  // for the brightness, and then for each colour
};

// What the shrinkage takes.
struct Taken {
  const ColorPlanes& texture;
  const Map& earlier;  // of the brightness, by the last pass but one
};

class Refinement {
 public:
  // `weights` must outlive this. With none, it changes nothing.
  Refinement(const Bands& grain, std::span<const float> weights);

  // What `parts` and `taken` must cover for `area`.
  static constexpr Rect read_for(const Rect& area) {
    return Rect::between(area.x & -kSpacing, area.y & -kSpacing, round_up(area.right(), kSpacing),
                         round_up(area.bottom(), kSpacing))
        .grown(2 * kSpacing);
  }
  static constexpr int kSpacing = 8;  // pixels, between the places where the picture is described

  [[nodiscard]] ColorPlanes texture_in(
      const Parts& parts, const Taken& taken, const Rect& area,
      const std::function<void(const RowExample&)>& observe = nullptr) const;

  struct Grain {
    float luma = 0;  // variances
    float color = 0;
    std::array<float, kGrainFeatures> features{};
  };

 private:
  Grain grain_;
  std::span<const float> weights_;
};

}  // namespace edgewise::lift
