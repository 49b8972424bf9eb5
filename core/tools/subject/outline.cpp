// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/outline.h"

#include <cmath>
#include <numeric>

#include "image/tiling.h"

namespace edgewise::subject {
namespace {

// About half a megabyte of text. GIMP hands that around without a delay.
constexpr size_t kMostRuns = 300'000;
constexpr int kRowsAtOnce = 16;

Outline trace_cells(const Image& mask, int step, const ParallelFor& parallel_for) {
  const Rect grid = reduced(mask.bounds(), step);
  Outline outline{step, std::vector<std::vector<Outline::Run>>(grid.height)};
  for_each_tile(
      grid, grid.width, divide_up(kRowsAtOnce, step), parallel_for, [&](const Rect& band) {
        const Raster pixels = read_area(mask, under(band, step).within(mask.bounds()));
        for_each_pixel(band, [&](int i, int j) {
          const Rect cell = under({i, j, 1, 1}, step).within(mask.bounds());
          float sum = 0;
          for_each_pixel(cell, [&](int x, int y) {
            sum += std::clamp(pixels.color[0](x, y), 0.0F, 1.0F) * pixels.weight(x, y);
          });
          const auto level = static_cast<uint8_t>(
              std::lrint((Outline::kLevels - 1) * sum / static_cast<float>(cell.pixels())));
          std::vector<Outline::Run>& row = outline.rows[j];
          if (row.empty() || row.back().level != level) {
            row.push_back({0, level});
          }
          row.back().end = i + 1;
        });
      });
  return outline;
}

}  // namespace

float Outline::at(int x, int y) const {
  return static_cast<float>(std::ranges::upper_bound(rows[y], x, {}, &Run::end)->level) /
         (kLevels - 1);
}

bool Outline::is_even(const Rect& part) const {
  const auto run_in = [&](int y) {
    return *std::ranges::upper_bound(rows[y], part.x, {}, &Run::end);
  };
  bool even = true;
  for (int y = part.y; y < part.bottom() && even; ++y) {
    even = run_in(y).end >= part.right() && run_in(y).level == run_in(part.y).level;
  }
  return even;
}

Map Outline::read(const Rect& part) const {
  Map shares(part, 1, 0);
  for (int y = part.y; y < part.bottom(); ++y) {
    auto run = std::ranges::upper_bound(rows[y], part.x, {}, &Run::end);
    for (int x = part.x; x < part.right(); x = run->end, ++run) {
      std::fill_n(shares.at(x, y), std::min(run->end, part.right()) - x,
                  static_cast<float>(run->level) / (kLevels - 1));
    }
  }
  return shares;
}

Outline trace(const Image& mask, const ParallelFor& parallel_for) {
  for (int step = 1;;) {
    Outline outline = trace_cells(mask, step, parallel_for);
    const size_t runs =
        std::transform_reduce(outline.rows.begin(), outline.rows.end(), size_t{0}, std::plus{},
                              [](const auto& row) { return row.size(); });
    if (runs <= kMostRuns) {
      return outline;
    }
    // Runs fall with the square of the step at best.
    step = std::max(
        step + 1,
        static_cast<int>(std::ceil(step * std::sqrt(static_cast<double>(runs) / kMostRuns))));
  }
}

Outline trace_blur_shares(const Image& shares, const ParallelFor& parallel_for) {
  constexpr int kCellsAlongSide = 400;
  const Rect& bounds = shares.bounds();
  return trace_cells(shares, divide_up(std::max(bounds.width, bounds.height), kCellsAlongSide),
                     parallel_for);
}

}  // namespace edgewise::subject
