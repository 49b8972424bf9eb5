// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/rim.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::grain {
namespace {

constexpr int kRimWidth = 2;        // pixels
constexpr float kReach = 0.3F;      // how far inwards the rim has a say, over the size
constexpr float kAtOutline = 0.4F;  // the share of the region around a place on its outline
constexpr float kFarInside = 0.99F;
// An outline is soft if smoothing changes it by this many times its steepest slope over a pixel.
constexpr float kSoft = 2.5F;
constexpr float kFullySoft = 5;
// A change at the outline, over the photo's steepest slope there, from one that the photo's own
// edge hides to one that is plain to see.
constexpr float kHiddenStep = 0.6F;
constexpr float kPlainStep = 1.6F;
constexpr float kMostlySoft = 0.6F;  // of the outline nearby
constexpr double kFadeCell = 0.12;   // of the size
constexpr double kFadeCells = 2;     // the σ over which the change sets in
// Cells along the longer side. One is wider than any band of doubt along an outline.
constexpr int kCellsOfSupport = 32;

// The square of the slope, as a mean over the colours.
float steepness(const Raster& pixels, int x, int y) {
  const Rect area = pixels.area();
  float sum = 0;
  for (const auto& [i, j] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
    if (area.contains(i, j)) {
      for (const Map& color : pixels.color.all()) {
        sum += pixels.weight(i, j) * (color(i, j) - color(x, y)) * (color(i, j) - color(x, y));
      }
    }
  }
  return sum / static_cast<float>(2 * pixels.color.count);
}

// Calls visit(x, y, column, row, weight) for the pixels within `width` of the outline, with their
// cell of `grid`.
template <class Visit>
void for_each_on_rim(const Raster& pixels, const Map& purity, int width, const Rect& grid,
                     const Visit& visit) {
  const Rect area = pixels.area();
  const Map deep = eroded(purity, width);
  for_each_pixel(area, [&](int x, int y) {
    if (const float rim = (purity(x, y) - deep(x, y)) * pixels.weight(x, y); rim > 0) {
      visit(x, y, static_cast<int>(int64_t{x} * grid.width / area.width),
            static_cast<int>(int64_t{y} * grid.height / area.height), rim);
    }
  });
}

}  // namespace

void meet_the_rim(const Raster& pixels, const Map& purity, double size, Base& base,
                  const ParallelFor& parallel_for) {
  const Rect area = pixels.area();
  const int colors = base.offset.count;
  const int step = std::max(1, static_cast<int>(kReach * size / 2));
  const Rect grid = reduced(area, step);
  const double sigma = std::min<double>(size / step, 4 / kReach);

  // Sums over the rim, on the grid.
  Raster misses(grid, colors);
  Map changes(grid, 1, 0);
  Map slopes(grid, 1, 0);
  for_each_on_rim(pixels, purity, kRimWidth, grid, [&](int x, int y, int i, int j, float rim) {
    for (int c = 0; c < colors; ++c) {
      const float miss = base.taken_from(pixels.color, c, x, y);
      misses.color[c](i, j) += rim * miss;
      changes(i, j) += rim * miss * miss / static_cast<float>(colors);
    }
    misses.weight(i, j) += rim;
    slopes(i, j) += rim * steepness(pixels, x, y);
  });

  const Map inside = blurred(averaged_onto(purity, grid), kReach * sigma, parallel_for);
  const Map nearness = map_of(
      grid, [&](int x, int y) { return 1 - smooth_step(inside(x, y), kAtOutline, kFarInside); });
  const auto spread = [&](const Map& sums) { return blurred(sums, sigma); };
  const Map counts = spread(misses.weight);
  const Map ratios = quotient(spread(changes), spread(slopes));
  const Map fade = stretched_onto(
      map_of(grid,
             [&](int x, int y) {
               return nearness(x, y) * smooth_step(std::sqrt(ratios(x, y)), kSoft, kFullySoft);
             }),
      area);
  parallel_for(colors, [&](int c) {
    Map& offset = base.offset[c];
    const Map bend =
        stretched_onto(product(quotient(spread(misses.color[c]), counts), nearness), area);
    for_each_pixel(area, [&](int x, int y) { offset(x, y) += (1 - base.kept(x, y)) * bend(x, y); });
  });
  base.restore(fade, parallel_for);
}

void fade_at_soft_outlines(const Raster& pixels, const Map& purity, double size, Base& base,
                           const ParallelFor& parallel_for) {
  const Rect area = pixels.area();
  const int step = static_cast<int>(std::clamp(kFadeCell * size, 2.0, 2.0 * area.width));
  const Rect grid = reduced(area, step);
  Map counts(grid, 1, 0);
  Map steps(grid, 1, 0);
  for_each_on_rim(pixels, purity, 1, grid, [&](int x, int y, int column, int row, float rim) {
    float change = 0;
    for (int c = 0; c < base.offset.count; ++c) {
      const float miss = base.taken_from(pixels.color, c, x, y);
      change += miss * miss / static_cast<float>(base.offset.count);
    }
    float slope = kMinWeight;
    for_each_pixel(Rect{x, y, 1, 1}.grown(kRimWidth).within(area),
                   [&](int i, int j) { slope = std::max(slope, steepness(pixels, i, j)); });
    counts(column, row) += rim;
    steps(column, row) += rim * smooth_step(std::sqrt(change / slope), kHiddenStep, kPlainStep);
  });
  const Map softness = quotient(blurred(steps, kFadeCells), blurred(counts, kFadeCells));
  const Map inside = blurred(averaged_onto(purity, grid), kFadeCells);
  base.restore(
      stretched_onto(map_of(grid,
                            [&](int x, int y) {
                              return smooth_step(softness(x, y), 0, kMostlySoft) *
                                     (1 - smooth_step(inside(x, y), kAtOutline, kFarInside));
                            }),
                     area),
      parallel_for);
}

void spare_scraps(const Map& purity, Base& base, const ParallelFor& parallel_for) {
  const Rect area = purity.area();
  const Rect grid = reduced(area, divide_up(std::max(area.width, area.height), kCellsOfSupport));
  const Map support = dilated(averaged_onto(purity, grid), 1);
  base.restore(stretched_onto(
                   map_of(grid, [&](int x, int y) { return support(x, y) < kFaintWeight; }), area),
               parallel_for);
}

}  // namespace edgewise::grain
