// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/cells.h"

#include <cmath>
#include <numbers>

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "tools/lift/samples.h"

namespace edgewise::lift {
namespace {

constexpr int kCellSide = 6;  // pixels
constexpr int kSamples = 56;
constexpr double kCalmCells = 0.25;

}  // namespace

void for_each_cell(const Map& map, const std::function<void(const Rect&, float)>& visit) {
  for (const Rect& cell : split(map.area().grown(-1), kCellSide, kCellSide)) {
    float energy = 0;
    for_each_pixel(cell, [&](int x, int y) {
      const float dx = map(x + 1, y) - map(x - 1, y);
      const float dy = map(x, y + 1) - map(x, y - 1);
      energy += dx * dx + dy * dy;
    });
    visit(cell, energy / static_cast<float>(cell.pixels()));
  }
}

float calm_cells_energy(const Image& image, const Encoding& encoding) {
  constexpr int kSide = 8 * kCellSide + 2;
  std::vector<float> energies;
  for (const Rect& tile : sample_tiles(image.bounds(), kSide, kSamples)) {
    const Raster pixels = read_area(image, tile);
    if (is_measurable(pixels, tile)) {
      for_each_cell(encoding.encode(pixels.color)[0],
                    [&](const Rect&, float energy) { energies.push_back(energy); });
    }
  }
  return quantile(std::move(energies), kCalmCells);
}

double slope_gain(Frequency frequency) {
  return 4 * (std::pow(std::sin(2 * std::numbers::pi * frequency.x), 2) +
              std::pow(std::sin(2 * std::numbers::pi * frequency.y), 2));
}

}  // namespace edgewise::lift
