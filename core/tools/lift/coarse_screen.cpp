// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/coarse_screen.h"

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"

namespace edgewise::lift {

Raster reduced_in_light(const Image& image, std::span<const Streak> streaks, int factor,
                        const ParallelFor& parallel_for) {
  constexpr int kCellsInTile = 64;
  const Encoding light = Encoding::linear_light();
  Raster small(reduced(image.bounds(), factor), image.colors());
  for_each_tile(small.area(), kCellsInTile, kCellsInTile, parallel_for, [&](const Rect& cells) {
    const Rect area = under(cells, factor).within(image.bounds());
    Raster pixels = read_area(image, area.grown(kWidestStreak).within(image.bounds()));
    bridge_streaks(streaks, pixels);
    pixels = pixels.part(area);
    const ColorPlanes encoded = light.encode(pixels.color);
    const auto sums_of = [&](const Map* values) {
      Map sums(cells, 1, 0);
      sum_blocks(pixels.weight, values, factor, cells, sums);
      return sums;
    };
    const Map totals = sums_of(nullptr);
    // Black, less the negative of a mean, is that mean decoded.
    ColorPlanes black;
    ColorPlanes negative;
    black.count = negative.count = encoded.count;
    for (int c = 0; c < encoded.count; ++c) {
      const Map means = quotient(sums_of(&encoded[c]), totals);
      black[c] = Map(cells, 1, 0);
      negative[c] = map_of(cells, [&](int x, int y) { return -means(x, y); });
    }
    const ColorPlanes loss = light.loss_of(black, negative, cells);
    for_each_pixel(cells, [&](int x, int y) {
      small.weight(x, y) = totals(x, y) > kMinWeight ? 1 : 0;
      for (int c = 0; c < loss.count; ++c) {
        small.color[c](x, y) = -loss[c](x, y);
      }
    });
  });
  return small;
}

}  // namespace edgewise::lift
