// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/study/overview.h"

#include <cmath>

#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"

namespace edgewise {
namespace {

// Pixels. At 24 MP that is a quarter of each side, which still shows a whisker.
constexpr int64_t kStudyPixels = 1'600'000;
// Pixels. More finds no better regions: a texture shows in any thumbnail that one can recognise.
constexpr double kOverviewPixels = 110'000;
constexpr float kFaintestAlpha = 1e-3F;  // less than a step of 8 bits

}  // namespace

StudyCopy::StudyCopy(const Image& image, const ParallelFor& parallel_for)
    : bounds(image.bounds()),
      format(image.format()),
      pixels(read_reduced(image, study_factor(bounds), parallel_for, &variance)) {}

bool StudyCopy::shows_anything() const {
  const Rect area = pixels.area();
  for (int y = 0; y < area.height; ++y) {
    const float* row = pixels.weight.row(y);
    if (std::any_of(row, row + area.width, [](float weight) { return weight >= kFaintestAlpha; })) {
      return true;
    }
  }
  return false;
}

Overview::Overview(const StudyCopy& copy, double scale, const ParallelFor& parallel_for) {
  const Raster& pixels = copy.pixels;
  const int colors = pixels.color.count;
  Raster small(overview_area(copy.bounds, scale), colors);
  small.weight = averaged_onto(pixels.weight, small.area());
  const auto mean_onto = [&](const Map& weighted) {
    return quotient(averaged_onto(weighted, small.area()), small.weight);
  };
  Map squares;
  parallel_for(colors + 1, [&](int c) {
    if (c < colors) {
      small.color[c] = mean_onto(product(pixels.color[c], pixels.weight));
      return;
    }
    squares = mean_onto(map_of(pixels.area(), [&](int x, int y) {
      const auto square = [&](int i) { return pixels.color[i](x, y) * pixels.color[i](x, y); };
      return pixels.weight(x, y) *
             (copy.variance(x, y) + (square(0) + square(colors / 2) + square(colors - 1)) / 3);
    }));
  });
  const bool hides_detail = small.area() != copy.bounds;
  finer = map_of(small.area(), [&](int x, int y) {
    float variance = squares(x, y);
    for (const Map& color : small.color.all()) {
      variance -= color(x, y) * color(x, y) / static_cast<float>(colors);
    }
    return hides_detail ? within_far_lab(100 * std::sqrt(std::max(variance, 0.0F))) : 0;
  });
  lab.color = lab_of(small, *copy.format.space);
  lab.weight = map_of(small.area(), [&](int x, int y) {
    return small.weight(x, y) >= kMinWeight ? small.weight(x, y) : 0;
  });
}

int study_factor(const Rect& bounds) { return reduction_for(bounds, kStudyPixels); }

double overview_scale(const Rect& bounds) {
  return std::max(1.0, std::sqrt(static_cast<double>(bounds.pixels()) / kOverviewPixels));
}

Rect overview_area(const Rect& bounds, double scale) {
  const auto side = [&](int length) {
    return std::clamp(static_cast<int>(std::lround(length / scale)), 1, length);
  };
  return {0, 0, side(bounds.width), side(bounds.height)};
}

ColorPlanes lab_of(const Raster& raster, const ColorSpace& space) {
  ColorPlanes lab(raster.area(), 3);
  space.to_lab(raster.color, raster.area(), lab);
  const int width = raster.area().width;
  for (Map& plane : lab.all()) {
    for (int y = raster.area().y; y < raster.area().bottom(); ++y) {
      float* row = plane.row(y);
      std::transform(row, row + width, row, [](float value) { return within_far_lab(value); });
      std::fill(row + width, row + plane.stride(), 0.0F);
    }
  }
  return lab;
}

}  // namespace edgewise
