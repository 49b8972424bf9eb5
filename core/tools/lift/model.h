// SPDX-License-Identifier: LGPL-3.0-or-later
// What a marked patch says about a texture. It holds at any angle, so it serves a whole album.
#pragma once

#include <array>
#include <numeric>

#include "base/model_words.h"

namespace edgewise::lift {

// The variance in each octave, from fine to coarse, of the brightness and of the colour.
inline constexpr int kBands = 4;
using Bands = std::array<std::array<float, kBands>, 2>;

inline float total(const Bands::value_type& bands) {
  return std::reduce(bands.begin(), bands.end());
}

inline constexpr float kLargestVariance = 1e13F;

struct Model {
  float period = 0;             // of the regular pattern, in pixels; 0 if there is none
  float tone = 0;               // of the patch
  Bands grain{};                // what the patch has besides that pattern
  SavedSettings settings = {};  // NOLINT(*-member-init): most leave it out

  bool operator==(const Model&) const = default;
};

// The stored form: version 5 in docs/model-format.md. It is ASCII, whatever the locale.
std::string format_model(const Model& model);
// What follows the first word. Throws an Error that names the fault.
Model read_model(ModelReader& reader);

}  // namespace edgewise::lift
