// SPDX-License-Identifier: LGPL-3.0-or-later
// The way into and out of a filter, which carries the rules for alpha and non-finite values.
#pragma once

#include <array>
#include <cassert>
#include <span>

#include "image/plane.h"

namespace edgewise {

// Below this, a weight counts as 0. That keeps products of weights clear of denormal numbers.
inline constexpr float kMinWeight = 1e-6F;

// One plane for grey, or three for RGB, all over the same area.
struct ColorPlanes {
  ColorPlanes() = default;
  ColorPlanes(const Rect& area, int colors) { reset(area, colors); }

  void reset(const Rect& area, int colors) {
    assert(colors >= 0 && colors <= 3);
    count = colors;
    for (int c = 0; c < count; ++c) {
      planes[c].reset(area);
    }
  }

  [[nodiscard]] std::span<Plane<float>> all() { return std::span(planes).first(count); }
  [[nodiscard]] std::span<const Plane<float>> all() const { return std::span(planes).first(count); }
  Plane<float>& operator[](int c) { return planes[c]; }
  const Plane<float>& operator[](int c) const { return planes[c]; }

  std::array<Plane<float>, 3> planes;
  int count = 0;
};

// Splits the rows of `packed` into planes that span the same columns. The weight is the alpha,
// clamped to 0..1, or 0 for a pixel that is not finite. Where the weight is 0 the colours are 0
// too, and so are both in the rest of a row's last kMaxLanes.
void unpack(const Plane<float>& packed, ColorPlanes& color, Plane<float>& weight);

// Multiplies the colours in rows `top` to `bottom` - 1 by their weight.
void premultiply(ColorPlanes& color, const Plane<float>& weight, int top, int bottom);

// What a filter has made of a block.
struct Result {
  const ColorPlanes& color;
  const Plane<float>& weight;
  bool premultiplied = false;
  const Plane<float>* amount = nullptr;
};

// Fills `packed` with the original pixels, moved to the result. A pixel goes only part of the way
// if the filter lowered its weight, or if there is an amount below 1. So transparent and non-finite
// pixels stay as they are, and so does alpha.
void blend(const Result& result, const Plane<float>& original, Plane<float>& packed);

}  // namespace edgewise
