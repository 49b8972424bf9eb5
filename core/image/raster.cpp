// SPDX-License-Identifier: LGPL-3.0-or-later
#include "image/raster.h"

#include <algorithm>

#include "ops/resample/runs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/raster.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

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

Raster::Raster(const Rect& area, int colors) : weight(area, 1, 0) {
  color.count = colors;
  for (Map& plane : color.all()) {
    plane = Map(area, 1, 0);
  }
}

Raster Raster::rows(int first, int count) const {
  Raster result({0, 0, area().width, count}, color.count);
  for (int y = 0; y < count; ++y) {
    for (int c = 0; c < color.count; ++c) {
      std::copy_n(color[c].row(first + y), area().width, result.color[c].row(y));
    }
    std::copy_n(weight.row(first + y), area().width, result.weight.row(y));
  }
  result.factor = factor;
  return result;
}

Raster Raster::part(const Rect& area) const {
  Raster result(area, color.count);
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int c = 0; c < color.count; ++c) {
      std::copy_n(color[c].at(area.x, y), area.width, result.color[c].row(y));
    }
    std::copy_n(weight.at(area.x, y), area.width, result.weight.row(y));
  }
  result.factor = factor;
  return result;
}

int reduction_for(const Rect& bounds, int64_t pixels) {
  int factor = 1;
  while (reduced(bounds, factor).pixels() > pixels) {
    ++factor;
  }
  return factor;
}

Raster read_area(const Image& image, const Rect& area) {
  Plane<float> packed;
  image.read(area, packed);
  Raster part;
  part.color.reset(area, image.colors());
  part.weight.reset(area);
  unpack(packed, part.color, part.weight);
  return part;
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

void RasterView::fill(Plane<float>& packed) const {
  for_each_pixel(packed.area(), [&](int x, int y) {
    float* pixel = packed.at(x, y);
    for (int c = 0; c < colors(); ++c) {
      pixel[c] = raster_.color[c](x, y);
    }
    pixel[colors()] = raster_.weight(x, y) * (share_ != nullptr ? (*share_)(x, y) : 1);
  });
}

void write_opaque(std::span<const Map> planes, const Rect& area, Image& output) {
  const int colors = output.colors();
  Plane<float> packed(area, colors + 1, 1);
  for (int c = 0; c < colors; ++c) {
    const Map& plane = planes[c % planes.size()];
    for_each_pixel(area, [&](int x, int y) { packed.at(x, y)[c] = plane(x, y); });
  }
  output.write(packed);
}

}  // namespace edgewise
#endif
