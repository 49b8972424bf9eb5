#include "motion/occlusions.h"

#include <algorithm>
#include <vector>

#include "image/maps.h"
#include "image/tiling.h"
#include "labelling/regions.h"
#include "tune.h"

namespace edgewise::motion {
namespace {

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

class Median {
 public:
  Median(const Raster& view, const Map& values, int levels)
      : view_(view), values_(values), bins_(levels) {}

  // The mean of the values in the whole disparity that holds the median.
  float at(int x, int y) {
    std::ranges::fill(bins_, Bin{});
    float total = 0;
    const Rect steps = Rect::between(-x / step, -y / step, divide_up(view_.area().width - x, step),
                                     divide_up(view_.area().height - y, step));
    for_each_pixel(Rect{0, 0, 1, 1}.grown(reach).within(steps), [&](int i, int j) {
      const int other_x = x + step * i;
      const int other_y = y + step * j;
      float squares = 0;
      for (const Map& channel : view_.color.all()) {
        const float difference = channel(x, y) - channel(other_x, other_y);
        squares += difference * difference;
      }
      const float likeness = sigma * sigma / (sigma * sigma + std::min(squares, 100.0F));
      const float weight =
          likeness * likeness * std::max(view_.weight(other_x, other_y), kMinWeight);
      const float value = values_(other_x, other_y);
      Bin& bin = bins_[static_cast<size_t>(value)];
      bin = {bin.weight + weight, bin.sum + weight * value};
      total += weight;
    });
    float below = 0;
    for (const Bin& bin : bins_) {
      below += bin.weight;
      if (2 * below > total) {
        return bin.sum / bin.weight;
      }
    }
    return values_(x, y);
  }

 private:
  struct Bin {
    float weight = 0;
    float sum = 0;
  };

  int step = int(T("mt", 4));
  int reach = int(T("ms", 3));
  float sigma = T("mg", 0.08F);
  const Raster& view_;
  const Map& values_;
  std::vector<Bin> bins_;
};

}  // namespace

void reject_specks(Map& disparity) {
  const auto smallest = static_cast<size_t>(int(T("sp", 100)));
  const auto reject_if_small = [&](const std::vector<labelling::Point>& pixels, float) {
    for (size_t i = 0; i < pixels.size() && pixels.size() < smallest; ++i) {
      disparity(pixels[i].first, pixels[i].second) = -1;
    }
  };
  labelling::for_each_region(disparity, reject_if_small, T("st", 0.6F));
}

void fill_occlusions(const Raster& view, Map& disparity, const ParallelFor& parallel_for) {
  Map filled = disparity.copy();
  float most = 0;
  for (int y = 0; y < view.area().height; ++y) {
    fill_row(filled.row(y), view.area().width);
    most = std::max(most, *std::max_element(filled.row(y), filled.row(y) + view.area().width));
  }
  for_each_band(view.area(), parallel_for, [&](const Rect& band) {
    Median median(view, filled, static_cast<int>(most) + 1);
    for_each_pixel(band, [&](int x, int y) {
      disparity(x, y) = disparity(x, y) >= 0 ? disparity(x, y) : median.at(x, y);
    });
  });
}

}  // namespace edgewise::motion
