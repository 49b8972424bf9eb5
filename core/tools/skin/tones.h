// SPDX-License-Identifier: LGPL-3.0-or-later
// The colours of skin, as logarithms. Shade and pigment then add, and dark skin and light skin are
// alike. N. Tsumura et al., "Image-Based Skin Color and Texture Analysis/Synthesis", SIGGRAPH 2003.
#pragma once

#include <array>

#include "image/raster.h"

namespace edgewise::skin {

struct Tone {
  // Shade and tan raise both differences. Blood raises only the first.
  [[nodiscard]] float flush() const { return red - kTanSlope * yellow; }

  static constexpr float kTanSlope = 0.7F;

  float light = 0;
  float red = 0;     // over green
  float yellow = 0;  // green over blue

  bool operator==(const Tone&) const = default;
};

inline Tone operator-(const Tone& a, const Tone& b) {
  return {a.light - b.light, a.red - b.red, a.yellow - b.yellow};
}

// The change of each colour's logarithm that changes a tone by so much.
inline std::array<float, 3> in_channels(const Tone& change) {
  const float green = change.light - (change.red - change.yellow) / 4;
  return {green + change.red, green, green - change.yellow};
}

// This share of the skin's own level is added first, or the noise of black would be endless.
inline constexpr float kToe = 0.18F;

// In logarithms. What stands out more is no flaw, but a nostril, a stud or a beauty spot.
inline constexpr float kDeepestSpot = 0.45F;

struct Tones {
  Tones() = default;
  // `level` is the skin's usual green. A grey picture has no red and no yellow.
  Tones(const ColorPlanes& color, float level, const ParallelFor& parallel_for);

  Tone operator()(int x, int y) const { return {light(x, y), red(x, y), yellow(x, y)}; }
  [[nodiscard]] const Rect& area() const { return light.area(); }
  [[nodiscard]] Map flush() const;

  Map light;
  Map red;
  Map yellow;
};

// The usual green where `where` is above 0. It is never 0.
float level_of(const Raster& pixels, const Map& where);

}  // namespace edgewise::skin
