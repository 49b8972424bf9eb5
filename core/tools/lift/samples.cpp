// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/samples.h"

#include <cmath>
#include <numbers>

#include "image/tiling.h"

namespace edgewise::lift {
namespace {

constexpr int kAlignment = 16;
constexpr int kSideWithMargin = 600;  // pixels; a smaller image needs all that it has
constexpr int kSidePerMargin = 12;
constexpr int kProbesAlongSide = 8;
constexpr float kBlack = 0.004F;
constexpr float kWhite = 0.996F;
constexpr float kMostUnusable = 0.3F;  // of a window

}  // namespace

std::vector<Rect> sample_tiles(const Rect& bounds, int side, int count) {
  const auto margin = [](int length) {
    return length < kSideWithMargin ? 0 : round_up(length / kSidePerMargin, kAlignment);
  };
  const int x = margin(bounds.width);
  const int y = margin(bounds.height);
  const Rect inner = Rect::between(x, y, bounds.width - x, bounds.height - y);
  const int columns = divide_up(inner.width, side);
  const int rows = divide_up(inner.height, side);
  if (int64_t{columns} * rows <= count) {
    return split(inner, side, side);
  }
  // A lattice by the golden ratio has no two tiles near each other.
  std::vector<Rect> tiles;
  for (int i = 0; i < count; ++i) {
    const auto column = static_cast<int>(std::fmod((i + 0.5) * std::numbers::phi, 1) * columns);
    const auto row = static_cast<int>((i + 0.5) / count * rows);
    const Rect tile = Rect{x + column * side, y + row * side, side, side}.within(bounds);
    if (std::ranges::count(tiles, tile) == 0) {
      tiles.push_back(tile);
    }
  }
  return tiles;
}

bool is_measurable(const Raster& pixels, const Rect& window) {
  int unusable = 0;
  for_each_pixel({0, 0, kProbesAlongSide, kProbesAlongSide}, [&](int i, int j) {
    const int x = window.x + (2 * i + 1) * window.width / (2 * kProbesAlongSide);
    const int y = window.y + (2 * j + 1) * window.height / (2 * kProbesAlongSide);
    const float green = pixels.color[pixels.color.count / 2](x, y);
    const bool is_clipped = std::abs(green) < kBlack || std::abs(green - 1) < 1 - kWhite;
    unusable += pixels.weight(x, y) == 0 || is_clipped ? 1 : 0;
  });
  return static_cast<float>(unusable) <= kMostUnusable * kProbesAlongSide * kProbesAlongSide;
}

}  // namespace edgewise::lift
