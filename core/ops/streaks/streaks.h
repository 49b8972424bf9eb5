// SPDX-License-Identifier: LGPL-3.0-or-later
// Dirt on a scanner's glass or sensor draws a thin line from edge to edge, exactly along a row or a
// column of pixels. No line on the sheet does that, since no sheet lies so straight.
#pragma once

#include <span>
#include <vector>

#include "image/raster.h"

namespace edgewise {

struct Streak {
  Rect area;
  bool is_light;
};

// It reads a few narrow strips of the image.
std::vector<Streak> find_streaks(const Image& image, const ParallelFor& parallel_for);

inline constexpr int kWidestStreak = 3;  // pixels

// Interpolates the pixels of each streak from those on both sides. So the raster must reach
// kWidestStreak beyond what is wanted of it.
void bridge_streaks(std::span<const Streak> streaks, Raster& pixels);

}  // namespace edgewise
