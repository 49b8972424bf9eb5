// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/resample/upsampler.h"

#include <array>
#include <utility>

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise {
namespace {

constexpr float kSameColor = 0.05F;

}  // namespace

Upsampler::Upsampler(Raster guide, std::vector<Map> maps)
    : guide_(std::move(guide)), maps_(std::move(maps)), is_flat_(guide_.area(), 1, 1) {
  for (size_t i = 0; i < maps_.size() && guide_.factor > 1; ++i) {
    const Map lowest = eroded(maps_[i], 1);
    const Map highest = dilated(maps_[i], 1);
    for_each_pixel(guide_.area(), [&](int x, int y) {
      is_flat_(x, y) = lowest(x, y) == highest(x, y) ? is_flat_(x, y) : 0;
    });
  }
}

void Upsampler::blend_cells(const Raster& pixels, int x, int y, std::vector<Map>& results) const {
  const Rect cells =
      Rect{x / guide_.factor, y / guide_.factor, 1, 1}.grown(1).within(guide_.area());
  const float column = on_coarser_grid(x, guide_.factor);
  const float row = on_coarser_grid(y, guide_.factor);
  std::array<float, 9> weights{};
  float* next = weights.data();
  float total = 0;
  for_each_pixel(cells, [&](int i, int j) {
    float squares = 0;
    for (int c = 0; c < pixels.color.count; ++c) {
      const float difference = pixels.color[c](x, y) - guide_.color[c](i, j);
      squares += difference * difference;
    }
    const float likeness = 1 / (1 + std::min(squares, 100.0F) / (kSameColor * kSameColor));
    const float nearness = (1.5F - std::abs(column - static_cast<float>(i))) *
                           (1.5F - std::abs(row - static_cast<float>(j)));
    *next = nearness * likeness * likeness * std::max(guide_.weight(i, j), kMinWeight);
    total += *next++;
  });
  for (size_t k = 0; k < maps_.size(); ++k) {
    float sum = 0;
    next = weights.data();
    for_each_pixel(cells, [&](int i, int j) { sum += *next++ * maps_[k](i, j); });
    results[k](x, y) = sum / total;
  }
}

std::vector<Map> Upsampler::enlarge(const Image& image, const Rect& area) const {
  std::vector<int> columns;
  for (int x = area.x; x < area.right(); ++x) {
    columns.push_back(x / guide_.factor);
  }
  std::vector<Map> results;
  for (const Map& map : maps_) {
    Map& result = results.emplace_back(area, 1, 0);
    for (int y = area.y; y < area.bottom(); ++y) {
      std::ranges::transform(columns, result.row(y),
                             [row = map.row(y / guide_.factor)](int x) { return row[x]; });
    }
  }
  Raster pixels;  // read only if there is an edge
  for (int y = area.y; y < area.bottom(); ++y) {
    const uint8_t* is_flat = is_flat_.row(y / guide_.factor);
    for (int i = 0; i < area.width; ++i) {
      if (is_flat[columns[i]] == 0) {
        if (pixels.area().empty()) {
          pixels = read_area(image, area);
        }
        blend_cells(pixels, area.x + i, y, results);
      }
    }
  }
  return results;
}

void Upsampler::for_each_tile(
    const Image& image, const Rect& area, const ParallelFor& parallel_for,
    const std::function<void(const Rect&, std::vector<Map>&)>& take) const {
  for_each_block(area, 0, parallel_for, [&](const Rect& tile, const ParallelFor&) {
    std::vector<Map> maps = enlarge(image, tile);
    take(tile, maps);
  });
}

}  // namespace edgewise
