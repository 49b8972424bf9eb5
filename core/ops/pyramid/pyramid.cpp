// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/pyramid/pyramid.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise {
namespace {

// Pixels. Without it, a regular pattern would alias into the next level as coarse blotches.
constexpr double kBlurBeforeHalving = 0.8;
// What that blur, the halving and the way back add to the variance, in the finer level's pixels.
constexpr double kVariancePerLevel = kBlurBeforeHalving * kBlurBeforeHalving + 1;
constexpr float kEnergyBlur = 0.9F;  // pixels; bridges the zero crossing of an edge
// A pixel with less weight leans on the level above, unless that has less still. So a small piece
// of a region is filled from its own colours, and not from those of a large one far away.
constexpr float kEnoughWeight = 0.05F;

Map halved_map(const Map& map) {
  return averaged_onto(blurred(map, kBlurBeforeHalving), reduced(map.area(), 2));
}

}  // namespace

Map PyramidLevel::energy() const {
  return blurred_within(mean_square(detail), mean.weight, kEnergyBlur);
}

std::vector<PyramidLevel> build_pyramid(const ColorPlanes& color, const Map& weight,
                                        const ParallelFor& parallel_for) {
  std::vector<PyramidLevel> levels(1);
  levels[0].mean.weight = weight.copy();
  while (levels.back().mean.area().pixels() > 1) {
    Map next = halved_map(levels.back().mean.weight);
    levels.emplace_back().mean.weight = std::move(next);
  }
  for (PyramidLevel& level : levels) {
    level.mean.color.count = level.detail.count = color.count;
  }
  std::vector<Map> trusts(levels.size() - 1);
  parallel_for(static_cast<int>(trusts.size()), [&](int i) {
    const Map& own = levels[i].mean.weight;
    const Map above = stretched_onto(levels[i + 1].mean.weight, own.area());
    trusts[i] = map_of(own.area(), [&](int x, int y) {
      const float enough = std::min(std::max(above(x, y), kFaintWeight), kEnoughWeight);
      return std::min(own(x, y) / enough, 1.0F);
    });
  });
  parallel_for(color.count, [&](int c) {
    levels[0].mean.color[c] = color[c].copy();
    Map sums = product(color[c], weight);
    for (size_t i = 1; i < levels.size(); ++i) {
      sums = halved_map(sums);
      levels[i].mean.color[c] = quotient(sums, levels[i].mean.weight);
    }
    levels.back().detail[c] = Map(levels.back().mean.area(), 1, 0);
    for (size_t i = levels.size() - 1; i-- > 0;) {
      Raster& mean = levels[i].mean;
      Map detail = stretched_onto(levels[i + 1].mean.color[c], mean.area());
      for_each_pixel(mean.area(), [&](int x, int y) {
        const float above = detail(x, y);
        detail(x, y) = trusts[i](x, y) * (mean.color[c](x, y) - above);
        mean.color[c](x, y) = above + detail(x, y);
      });
      levels[i].detail[c] = std::move(detail);
    }
  });
  return levels;
}

double blur_of_level(double level) {
  return std::sqrt(kVariancePerLevel * (std::pow(4, level) - 1) / 3);
}

double level_of_blur(double sigma) {
  return std::log2(1 + 3 * sigma * sigma / kVariancePerLevel) / 2;
}

ColorPlanes blurred_colors(const ColorPlanes& color, const Map& weight, double sigma,
                           const ParallelFor& parallel_for) {
  ColorPlanes result;
  result.count = color.count;
  const Map total = blurred(weight, sigma, parallel_for);
  parallel_for(color.count, [&](int c) {
    result[c] = quotient(blurred(product(color[c], weight), sigma), total);
  });
  return result;
}

Map mean_square(const ColorPlanes& planes) {
  const Map& red = planes[0];
  const Map& green = planes[planes.count / 2];
  const Map& blue = planes[planes.count - 1];
  return map_of(red.area(), [&](int x, int y) {
    return (red(x, y) * red(x, y) + green(x, y) * green(x, y) + blue(x, y) * blue(x, y)) / 3;
  });
}

Map mean_square_between(const ColorPlanes& a, const ColorPlanes& b) {
  return map_of(a[0].area(), [&, last = a.count - 1](int x, int y) {
    const auto square = [&](int c) {
      return (a[c](x, y) - b[c](x, y)) * (a[c](x, y) - b[c](x, y));
    };
    return (square(0) + square(last / 2) + square(last)) / 3;
  });
}

Map detail_energy(const ColorPlanes& color, const Map& weight, const Map* variance,
                  const ParallelFor& parallel_for) {
  Map squares =
      mean_square_between(color, blurred_colors(color, weight, blur_of_level(1), parallel_for));
  if (variance != nullptr) {
    for_each_pixel(squares.area(), [&](int x, int y) { squares(x, y) += (*variance)(x, y); });
  }
  return blurred_within(squares, weight, kEnergyBlur, parallel_for);
}

}  // namespace edgewise
