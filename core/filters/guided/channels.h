// SPDX-License-Identifier: LGPL-3.0-or-later
// Brings colours into the form in which float sums keep their variance, and back.
#pragma once

#include <array>
#include <cstdint>

#include "image/host.h"
#include "image/pixels.h"

namespace edgewise::guided {

enum class Basis : uint8_t {
  kAsGiven,
  // Brightness and two colour differences, at right angles and of unit length. The filter is the
  // same in any such basis, but in this one grey has no differences to be lost in rounding.
  kOpponent,
};

// A colour that is typical of the visible pixels, whatever their extremes.
using Center = std::array<float, 3>;
Center find_center(const ColorPlanes& color, const Plane<float>& weight);

// These work in place, on whole vectors of `rows`. Grey is always taken as given.
void center_on(const Center& center, Basis basis, ColorPlanes& color, const Rect& rows);
void restore_from(const Center& center, Basis basis, ColorPlanes& color, const Rect& rows);

// Centres all of the planes on their own typical colour, and returns that.
Center center_on_typical(ColorPlanes& color, const Plane<float>& weight, Basis basis,
                         const ParallelFor& parallel_for);

void mix_channels(const ColorPlanes& color, const std::array<float, 3>& shares, Plane<float>& mix,
                  const Rect& rows);

}  // namespace edgewise::guided
