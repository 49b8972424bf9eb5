// SPDX-License-Identifier: LGPL-3.0-or-later
// Tells one sitter from another, and from sand or fur of the same colour, by what lies beside the
// skin of the face: hair, eyes, lips and a collar.
#pragma once

#include "tools/skin/view.h"

namespace edgewise::skin {

// A histogram of those tones, less the skin's own. Its shares add up to 1, or are all 0.
struct Likeness {
  static constexpr std::array kBins{7, 7, 7};  // of light, flush and yellow

  Likeness() = default;
  // The region and the seeds are 0 or 1.
  Likeness(const View& view, const Map& region, const Map& seeds);

  // From 0 to 1: one less the Bhattacharyya coefficient.
  [[nodiscard]] float gap_to(const Likeness& other) const;

  std::array<float, size_t{kBins[0]} * kBins[1] * kBins[2]> shares{};
};

}  // namespace edgewise::skin
