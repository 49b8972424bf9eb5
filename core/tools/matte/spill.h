// SPDX-License-Identifier: LGPL-3.0-or-later
// A strongly coloured background tints curls, fur and blurred edges even where the matte is solid.
// This takes only that tint out: it never changes a hue or a lightness.
#pragma once

#include "image/raster.h"

namespace edgewise::matte {

class Spill {
 public:
  // All are of a reduced copy, in colour. `back` is the background, also behind the subject's edge.
  Spill(const Raster& photo, const Map& matte, const ColorPlanes& back);

  // Whether it may act on any of these pixels of that copy.
  [[nodiscard]] bool reaches(const Rect& cells) const;

  // `color` is a tile of the full photo, in which the copy covers `whole`. Gives where it acted.
  Map remove(const Rect& whole, ColorPlanes& color) const;

 private:
  std::array<Map, 3> hue_;  // the background's chroma, with a length of 1
  // How much of that hue the subject has of its own, further in, and its luma there.
  Map own_;
  Map own_luma_;
  Map reach_;  // from 0 to 1
};

}  // namespace edgewise::matte
