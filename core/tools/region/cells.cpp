// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/cells.h"

#include <array>
#include <cmath>
#include <limits>

#include "ops/blur/gaussian.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"

namespace edgewise::region {
namespace {

// Each is then large enough for a histogram, and smaller than an eye.
constexpr double kCellCount = 1200;
constexpr int kLeastSide = 4;       // pixels
constexpr float kCompactness = 16;  // Lab units that count as much as a cell's side of distance
constexpr float kCellBlur = 1;      // pixels; keeps fine grain from fraying the cells
constexpr int kSteps = 4;           // later ones move few pixels
constexpr int kFragmentsPerCell =
    5;  // a smaller piece than this part of a cell joins its neighbour

using Center = std::array<float, 5>;  // L, a, b, x and y

void assign(const ColorPlanes& color, const std::vector<Center>& centers, int side,
            Labels& nearest) {
  const Rect area = nearest.area();
  const float stiffness = kCompactness * kCompactness / static_cast<float>(side * side);
  Map least(area, 1, std::numeric_limits<float>::max());
  for (size_t i = 0; i < centers.size(); ++i) {
    const auto [l, a, b, column, row] = centers[i];
    const Rect window =
        Rect{static_cast<int>(column), static_cast<int>(row), 1, 1}.grown(side).within(area);
    for (int y = window.y; y < window.bottom(); ++y) {
      const float dy = static_cast<float>(y) - row;
      const std::array planes{color[0].row(y), color[1].row(y), color[2].row(y)};
      float* best = least.row(y);
      Label* label = nearest.row(y);
      for (int x = window.x; x < window.right(); ++x) {
        const std::array d{planes[0][x] - l, planes[1][x] - a, planes[2][x] - b,
                           static_cast<float>(x) - column};
        const float cost =
            d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + stiffness * (d[3] * d[3] + dy * dy);
        label[x] = cost < best[x] ? static_cast<Label>(i) : label[x];
        best[x] = cost < best[x] ? cost : best[x];
      }
    }
  }
}

std::vector<Center> centers_of(const ColorPlanes& color, const Map& weight, const Labels& nearest,
                               int count) {
  std::vector<Center> sums(count);
  std::vector<float> totals(count);
  for_each_pixel(weight.area(), [&](int x, int y) {
    const Label i = nearest(x, y);
    const Center own{color[0](x, y), color[1](x, y), color[2](x, y), static_cast<float>(x),
                     static_cast<float>(y)};
    for (size_t k = 0; k < own.size(); ++k) {
      sums[i][k] += weight(x, y) * own[k];
    }
    totals[i] += weight(x, y);
  });
  std::vector<Center> centers;
  for (int i = 0; i < count; ++i) {
    if (totals[i] > 0) {
      std::ranges::transform(sums[i], centers.emplace_back().begin(),
                             [&](float sum) { return sum / totals[i]; });
    }
  }
  return centers;
}

// The number of each pixel's centre. A centre's pixels may lie in several pieces.
Labels cluster(const Raster& lab, int side) {
  ColorPlanes color;
  for (int c = 0; c < 3; ++c) {
    color[c] = blurred_within(lab.color[c], lab.weight, kCellBlur);
  }
  const Rect area = lab.area();
  const Rect grid = reduced(area, side);
  Labels nearest = labels_of(area, [&](int x, int y) {
    return y * grid.height / area.height * grid.width + x * grid.width / area.width;
  });
  for (int step = 0; step < kSteps; ++step) {
    assign(color, centers_of(color, lab.weight, nearest, static_cast<int>(grid.pixels())), side,
           nearest);
  }
  return nearest;
}

}  // namespace

Cells::Cells(const Raster& lab) : index(lab.area(), 1, kNone) {
  const Rect area = lab.area();
  const double even_side = std::sqrt(static_cast<double>(area.pixels()) / kCellCount);
  // The last term keeps the count down in a picture that is only a line.
  side = std::max({kLeastSide, static_cast<int>(std::lround(even_side)),
                   static_cast<int>(lab.longer_side() / kCellCount)});
  const Labels nearest = cluster(lab, side);
  // A crumb with no neighbour joins the other crumbs of its centre.
  std::vector<int32_t> cell_of_center(reduced(area, side).pixels(), kNone);
  const auto take = [&](const std::vector<labelling::Point>& pixels, Label center) {
    if (center < 0) {
      return;
    }
    int32_t cell = kNone;
    int32_t& last_of_center = cell_of_center[center];
    if (std::ssize(pixels) * kFragmentsPerCell < side * side) {
      const auto [x, y] = pixels[0];
      cell = x > 0 ? index(x - 1, y) : kNone;
      cell = cell == kNone && y > 0 ? index(x, y - 1) : cell;
      cell = cell == kNone ? last_of_center : cell;
    }
    if (cell == kNone) {
      cell = last_of_center = count();
      areas.push_back(0);
    }
    for (const auto& [x, y] : pixels) {
      index(x, y) = cell;
    }
    areas[cell] += static_cast<float>(pixels.size());
  };
  labelling::for_each_region(
      labels_of(area, [&](int x, int y) { return lab.weight(x, y) > 0 ? nearest(x, y) : -1; }),
      take);
}

std::vector<float> Cells::means_of(const Map& map) const {
  std::vector<float> means(areas.size());
  for_each_pixel(index.area(), [&](int x, int y) {
    if (const int32_t cell = index(x, y); cell != kNone) {
      means[cell] += map(x, y);
    }
  });
  std::ranges::transform(means, areas, means.begin(), std::divides{});
  return means;
}

Map Cells::painted(const std::vector<float>& values) const {
  return map_of(index.area(),
                [&](int x, int y) { return index(x, y) != kNone ? values[index(x, y)] : 0; });
}

}  // namespace edgewise::region
