// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/resample/reduce.h"

#include <algorithm>
#include <vector>

#include "ops/resample/runs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/resample/reduce.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

void sum_band(const Map& weight, const Map* values, int factor, const Rect& band, Map& sums) {
  const Rect known = weight.area();
  Map columns({band.x * factor, 0, band.width * factor + 2 * kMaxLanes, 1});
  for (int row = band.y; row < band.bottom(); ++row) {
    std::fill_n(columns.row(0), columns.area().width, 0.0F);
    float* column = columns.at(known.x, 0);
    for (int y = std::max(row * factor, known.y); y < std::min((row + 1) * factor, known.bottom());
         ++y) {
      for (int x = 0; x < known.width; x += kLanes) {
        const Floats value = values != nullptr ? load(values->row(y) + x) : splat(1);
        store(hn::MulAdd(load(weight.row(y) + x), value, load(column + x)), column + x);
      }
    }
    float* to = sums.row(row);
    std::fill_n(to, round_up(band.width, kMaxLanes), 0.0F);
    sum_runs(columns.row(0), factor, band.width, to);
  }
}

// Adds row y, premultiplied, to the rows of `sums`: the colours, and then the weight.
void add_weighted(const Raster& part, int y, Plane<float>& sums) {
  const int colors = part.color.count;
  for_each_vector({part.area().x, y, part.area().width, 1}, [&](int x, int) HWY_ATTR {
    const Floats weight = load(part.weight, x, y);
    for (int c = 0; c < colors; ++c) {
      store(hn::MulAdd(load(part.color[c], x, y), weight, load(sums, x, c)), sums, x, c);
    }
    store(load(sums, x, colors) + weight, sums, x, colors);
  });
}

// Adds the weighted squares of row y, over all colours, to the last row of `sums`.
void add_squares(const Raster& part, int y, Plane<float>& sums) {
  const int last = sums.area().bottom() - 1;
  for_each_vector({part.area().x, y, part.area().width, 1}, [&](int x, int) HWY_ATTR {
    Floats squares = splat(0);
    for (const Map& color : part.color.all()) {
      squares = hn::MulAdd(load(color, x, y), load(color, x, y), squares);
    }
    store(hn::MulAdd(squares, load(part.weight, x, y), load(sums, x, last)), sums, x, last);
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(add_weighted);
HWY_EXPORT(add_squares);
HWY_EXPORT(sum_band);

namespace {

// Fills `cells` of the result, which are one row, from the sums down their columns. `source` is
// what they cover of the image.
void finish_cells(const Plane<float>& sums, const Rect& source, const Rect& cells, int factor,
                  Raster& result) {
  const auto sum_into = [&](int row, Map& plane) {
    float* to = plane.at(cells.x, cells.y);
    sum_runs(sums.row(row), factor, cells.width, to);
    return to;
  };
  float* weights = sum_into(result.color.count, result.weight);
  for (int c = 0; c < result.color.count; ++c) {
    float* values = sum_into(c, result.color[c]);
    for (int i = 0; i < cells.width; ++i) {
      values[i] /= std::max(weights[i], kMinWeight);
    }
  }
  for (int i = 0; i < cells.width; ++i) {
    const float mean = weights[i] / static_cast<float>(source.height *
                                                       std::min(factor, source.width - i * factor));
    weights[i] = mean >= kMinWeight ? mean : 0;
  }
}

// The same for the variance, once the means are there.
void finish_variance(const Plane<float>& sums, const Rect& cells, const Raster& means,
                     Map& variance) {
  const int colors = means.color.count;
  Map weights(cells);
  sum_runs(sums.row(colors), means.factor, cells.width, weights.row(cells.y));
  float* to = variance.at(cells.x, cells.y);
  sum_runs(sums.row(colors + 1), means.factor, cells.width, to);
  const float* weight = weights.row(cells.y);
  for (int i = 0; i < cells.width; ++i) {
    to[i] /= std::max(weight[i], kMinWeight);
  }
  for (const Map& color : means.color.all()) {
    const float* mean = color.at(cells.x, cells.y);
    for (int i = 0; i < cells.width; ++i) {
      to[i] = std::max(to[i] - mean[i] * mean[i], 0.0F);
    }
  }
  for (int i = 0; i < cells.width; ++i) {
    to[i] /= static_cast<float>(colors);
  }
}

// Calls take(from, share) for the pixels that lie under one that is `ratio` times as long.
template <class Take>
void for_each_covered(int pixel, double ratio, int length, const Take& take) {
  const double start = pixel * ratio;
  const double end = start + ratio;
  for (int from = static_cast<int>(start); from < end && from < length; ++from) {
    take(from, static_cast<float>(
                   (std::min<double>(end, from + 1) - std::max<double>(start, from)) / ratio));
  }
}

void reduce_tile(const Image& image, const Rect& tile, Raster& result, Map* variance) {
  constexpr int kRowsPerRead = 16;
  const int factor = result.factor;
  Raster part;
  for (int y = tile.y; y < tile.bottom(); ++y) {
    const Rect source =
        Rect{tile.x * factor, y * factor, tile.width * factor, factor}.within(image.bounds());
    const int rows = image.colors() + (variance != nullptr ? 2 : 1);
    Plane<float> sums({source.x, 0, tile.width * factor, rows}, 1, 0);
    for (int row = source.y; row < source.bottom(); ++row) {
      if (row >= part.area().bottom()) {
        const int end =
            std::min({row + kRowsPerRead, tile.bottom() * factor, image.bounds().height});
        part = read_area(image, {source.x, row, source.width, end - row});
      }
      HWY_DYNAMIC_DISPATCH(add_weighted)(part, row, sums);
      if (variance != nullptr) {
        HWY_DYNAMIC_DISPATCH(add_squares)(part, row, sums);
      }
    }
    finish_cells(sums, source, {tile.x, y, tile.width, 1}, factor, result);
    if (variance != nullptr) {
      finish_variance(sums, {tile.x, y, tile.width, 1}, result, *variance);
    }
  }
}

}  // namespace

int reduction_for(const Rect& bounds, int64_t pixels) {
  int factor = 1;
  while (reduced(bounds, factor).pixels() > pixels) {
    ++factor;
  }
  return factor;
}

void sum_blocks(const Map& weight, const Map* values, int factor, const Rect& band, Map& sums) {
  HWY_DYNAMIC_DISPATCH(sum_band)(weight, values, factor, band, sums);
}

Raster read_reduced(const Image& image, int factor, const ParallelFor& parallel_for,
                    Map* variance) {
  Raster result(reduced(image.bounds(), factor), image.colors());
  result.factor = factor;
  if (variance != nullptr) {
    *variance = Map(result.area(), 1, 0);
  }
  for_each_tile(
      result.area(), divide_up(512, factor), divide_up(128, factor), parallel_for,
      [&](const Rect& tile) { reduce_tile(image, tile, result, factor > 1 ? variance : nullptr); });
  return result;
}

Raster halved(const Raster& raster) {
  Raster result(reduced(raster.area(), 2), raster.color.count);
  result.factor = 2 * raster.factor;
  const int width = result.area().width;
  for (int y = 0; y < result.area().height; ++y) {
    const Rect source = Rect{0, 2 * y, 2 * width, 2}.within(raster.area());
    Plane<float> sums({0, 0, 2 * width, raster.color.count + 1}, 1, 0);
    for (int row = source.y; row < source.bottom(); ++row) {
      HWY_DYNAMIC_DISPATCH(add_weighted)(raster, row, sums);
    }
    finish_cells(sums, source, {0, y, width, 1}, 2, result);
  }
  return result;
}

Map averaged_onto(const Map& map, const Rect& area) {
  const int width = map.area().width;
  const int height = map.area().height;
  struct Tap {
    int to;
    int from;
    float share;
  };
  std::vector<Tap> taps;
  for (int x = 0; x < area.width; ++x) {
    for_each_covered(x, static_cast<double>(width) / area.width, width,
                     [&](int from, float share) { taps.push_back({x, from, share}); });
  }
  Map result(area, 1, 0);
  std::vector<float> columns(width);
  for (int y = 0; y < area.height; ++y) {
    std::ranges::fill(columns, 0.0F);
    for_each_covered(y, static_cast<double>(height) / area.height, height,
                     [&](int from, float share) {
                       const float* row = map.row(map.area().y + from);
                       for (int x = 0; x < width; ++x) {
                         columns[x] += share * row[x];
                       }
                     });
    float* row = result.row(area.y + y);
    for (const Tap& tap : taps) {
      row[tap.to] += tap.share * columns[tap.from];
    }
  }
  return result;
}

}  // namespace edgewise
#endif
