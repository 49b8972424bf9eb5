// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/occlusions.h"

#include <algorithm>
#include <vector>

#include "image/tiling.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"

namespace edgewise::motion {
namespace {

constexpr size_t kSmallestSurface = 30;  // in pixels
constexpr float kEdgeStep = 0.8F;        // of disparity: more than a slanted surface has

void fill_row(float* row, int width) {
  for (int start = 0; start < width; ++start) {
    if (row[start] >= 0) {
      continue;
    }
    float* end = std::find_if(row + start, row + width, [](float value) { return value >= 0; });
    const float after = end < row + width ? *end : -1;
    const float before = start > 0 ? row[start - 1] : after;
    std::fill(row + start, end, std::max(0.0F, after < 0 ? before : std::min(before, after)));
  }
}

// The colour-weighted median of 7 x 7 pixels that lie `step` apart. It is the mean of the values in
// the whole disparity that holds the median.
class Median {
 public:
  Median(const Raster& view, const Map& values, int levels)
      : view_(view), values_(values), bins_(levels) {}

  float at(int x, int y, int step) {
    const Rect steps = Rect::between(-x / step, -y / step, divide_up(view_.area().width - x, step),
                                     divide_up(view_.area().height - y, step))
                           .within(Rect{0, 0, 1, 1}.grown(3));
    const int last = view_.color.count - 1;
    const float* channels[3] = {view_.color[0].at(x, y), view_.color[last / 2].at(x, y),
                                view_.color[last].at(x, y)};
    const float* alpha = view_.weight.at(x, y);
    const float* values = values_.at(x, y);
    const ptrdiff_t stride = values_.stride();
    float total = 0;
    auto lowest = static_cast<int>(*values);
    int highest = lowest;
    for_each_pixel(steps, [&](int i, int j) {
      const ptrdiff_t offset = step * (i + j * stride);
      float squares = 0;
      for (const float* channel : channels) {
        squares += (channel[0] - channel[offset]) * (channel[0] - channel[offset]);
      }
      const float likeness = kSameColor / (kSameColor + std::min(squares, 100.0F));
      const float weight = likeness * likeness * std::max(alpha[offset], kMinWeight);
      const auto level = static_cast<int>(values[offset]);
      bins_[level] = {bins_[level].weight + weight, bins_[level].sum + weight * values[offset]};
      lowest = std::min(lowest, level);
      highest = std::max(highest, level);
      total += weight;
    });
    int middle = lowest;
    for (float below = bins_[middle].weight; 2 * below <= total && middle < highest;) {
      below += bins_[++middle].weight;
    }
    const float result = bins_[middle].sum / bins_[middle].weight;
    std::fill(&bins_[lowest], &bins_[highest] + 1, Bin{});
    return result;
  }

 private:
  static constexpr float kSameColor = 0.08F * 0.08F;

  struct Bin {
    float weight = 0;
    float sum = 0;
  };

  const Raster& view_;
  const Map& values_;
  std::vector<Bin> bins_;
};

}  // namespace

void reject_specks(Map& disparity) {
  const auto reject_if_small = [&](const std::vector<labelling::Point>& pixels) {
    for (size_t i = 0; i < pixels.size() && pixels.size() < kSmallestSurface; ++i) {
      disparity(pixels[i].first, pixels[i].second) = -1;
    }
  };
  constexpr float kStepInSurface = 0.96F;  // pixels of disparity; a floor stays below it
  labelling::for_each_surface(disparity, kStepInSurface, reject_if_small);
}

void fill_occlusions(const Raster& view, Map& disparity, const ParallelFor& parallel_for) {
  Map filled = disparity.copy();
  float most = 0;
  for (int y = 0; y < view.area().height; ++y) {
    fill_row(filled.row(y), view.area().width);
    most = std::max(most, *std::max_element(filled.row(y), filled.row(y) + view.area().width));
  }
  const Map lowest = eroded(filled, 1);
  const Map highest = dilated(filled, 1);
  for_each_band(view.area(), parallel_for, [&](const Rect& band) {
    Median median(view, filled, static_cast<int>(most) + 1);
    for_each_pixel(band, [&](int x, int y) {
      if (disparity(x, y) < 0) {
        disparity(x, y) = median.at(x, y, 5);
      } else if (highest(x, y) - lowest(x, y) > kEdgeStep) {  // an edge gets a closer look
        disparity(x, y) = median.at(x, y, 1);
      }
    });
  });
}

}  // namespace edgewise::motion
