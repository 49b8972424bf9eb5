#include "image/raster.h"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/raster.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"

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

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(add_weighted);

namespace {

// Fills `cells` of the result, which are one row, from the sums down their columns.
void finish_cells(const Plane<float>& sums, int rows, const Rect& cells, Raster& result) {
  const int colors = result.color.count;
  for (int x = cells.x; x < cells.right(); ++x) {
    const int left = x * result.factor;
    const int count = std::min(result.factor, sums.area().right() - left);
    const auto sum = [&](int c) { return std::reduce(sums.at(left, c), sums.at(left + count, c)); };
    const float total = sum(colors);
    const float weight = total / static_cast<float>(count * rows);
    for (int c = 0; c < colors && weight >= kMinWeight; ++c) {
      result.color[c](x, cells.y) = sum(c) / total;
    }
    result.weight(x, cells.y) = weight >= kMinWeight ? weight : 0;
  }
}

void reduce_tile(const Image& image, const Rect& tile, Raster& result) {
  constexpr int kRowsPerRead = 16;
  const int factor = result.factor;
  Raster part;
  for (int y = tile.y; y < tile.bottom(); ++y) {
    const Rect source =
        Rect{tile.x * factor, y * factor, tile.width * factor, factor}.within(image.bounds());
    Plane<float> sums({source.x, 0, source.width, image.colors() + 1}, 1, 0);
    for (int row = source.y; row < source.bottom(); ++row) {
      if (row >= part.area().bottom()) {
        const int end =
            std::min({row + kRowsPerRead, tile.bottom() * factor, image.bounds().height});
        part = read_area(image, {source.x, row, source.width, end - row});
      }
      HWY_DYNAMIC_DISPATCH(add_weighted)(part, row, sums);
    }
    finish_cells(sums, source.height, {tile.x, y, tile.width, 1}, result);
  }
}

}  // namespace

Raster::Raster(const Rect& area, int colors) : weight(area, 1, 0) {
  color.count = colors;
  for (Map& plane : color.all()) {
    plane = Map(area, 1, 0);
  }
}

Raster Raster::copy() const {
  Raster result;
  result.color.count = color.count;
  std::ranges::transform(color.all(), result.color.planes.begin(), &Map::copy);
  result.weight = weight.copy();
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

Raster read_reduced(const Image& image, int factor, const ParallelFor& parallel_for) {
  Raster result(reduced(image.bounds(), factor), image.colors());
  result.factor = factor;
  for_each_tile(result.area(), divide_up(512, factor), divide_up(128, factor), parallel_for,
                [&](const Rect& tile) { reduce_tile(image, tile, result); });
  return result;
}

Raster halved(const Raster& raster) {
  Raster result = read_reduced(RasterView(raster, {raster.color.count, nullptr}), 2, serial_for);
  result.factor = 2 * raster.factor;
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
