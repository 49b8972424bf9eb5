// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/resample/upsampler.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/resample/upsampler.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr float kSameColor = 0.05F;

// The cells over `area` and those around them, with each repeated along its pixels. Beyond the
// map it is 0.
template <class T>
Map widened(const Plane<T>& map, const Rect& area, int factor,
            float least = std::numeric_limits<float>::lowest()) {
  const Rect cells = over(area, factor).grown(1);
  Map wide({cells.x * factor, cells.y, cells.width * factor, cells.height}, 1, 0);
  for_each_pixel(cells.within(map.area()), [&](int x, int y) {
    std::fill_n(wide.at(x * factor, y), factor, std::max(static_cast<float>(map(x, y)), least));
  });
  return wide;
}

// Where `is_flat` is 0, a pixel takes the mean of 3 × 3 cells, by how near and alike they are.
void blend_cells(const Raster& guide, const std::vector<Map>& maps, const Plane<uint8_t>& is_flat,
                 const Raster& pixels, std::vector<Map>& results) {
  const Rect area = pixels.area();
  const int factor = guide.factor;
  const Map flat = widened(is_flat, area, factor);
  const Map weight = widened(guide.weight, area, factor, kMinWeight);
  std::vector<Map> colors;
  for (const Map& color : guide.color.all()) {
    colors.push_back(widened(color, area, factor));
  }
  std::vector<Map> values;
  values.reserve(maps.size());
  for (const Map& map : maps) {
    values.push_back(widened(map, area, factor));
  }
  const auto off_middle = [factor](int pixel) {
    const int cell = pixel / factor;
    return on_coarser_grid(pixel, factor) - static_cast<float>(cell);
  };
  const Map offsets = map_of({area.x, 0, area.width, 1}, [&](int x, int) { return off_middle(x); });
  const ptrdiff_t stride = weight.stride();
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const int row = y / factor;
    const auto blends = hn::And(load(flat, x, row) == splat(0),
                                hn::FirstN(kFloats, std::min(area.right() - x, kLanes)));
    if (hn::AllFalse(kFloats, blends)) {
      return;
    }
    const auto around = [&](const Map& map, int k) HWY_ATTR {
      return load(map.at(x, row) + (k / 3 - 1) * stride + (k % 3 - 1) * factor);
    };
    Floats weights[9];
    for (Floats& squares : weights) {
      squares = splat(0);
    }
    for (int c = 0; c < pixels.color.count; ++c) {
      for (int k = 0; k < 9; ++k) {
        const Floats difference = load(pixels.color[c], x, y) - around(colors[c], k);
        weights[k] = hn::MulAdd(difference, difference, weights[k]);
      }
    }
    const auto nearness = [](Floats offset, int place) HWY_ATTR {
      return splat(1.5F) - hn::Abs(offset - splat(static_cast<float>(place - 1)));
    };
    const Floats across = load(offsets, x, 0);
    const Floats down = splat(off_middle(y));
    Floats total = splat(0);
    for (int k = 0; k < 9; ++k) {
      const Floats unlike = hn::MulAdd(hn::Min(weights[k], splat(100)),
                                       splat(1 / (kSameColor * kSameColor)), splat(1));
      weights[k] =
          nearness(across, k % 3) * nearness(down, k / 3) * around(weight, k) / (unlike * unlike);
      total = total + weights[k];
    }
    for (size_t i = 0; i < values.size(); ++i) {
      Floats sum = splat(0);
      for (int k = 0; k < 9; ++k) {
        sum = hn::MulAdd(weights[k], around(values[i], k), sum);
      }
      store(hn::IfThenElse(blends, sum / total, load(results[i], x, y)), results[i], x, y);
    }
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(blend_cells);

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
  bool has_edge = false;
  for_each_pixel(over(area, guide_.factor),
                 [&](int x, int y) { has_edge = has_edge || is_flat_(x, y) == 0; });
  if (has_edge) {
    HWY_DYNAMIC_DISPATCH(blend_cells)(guide_, maps_, is_flat_, read_area(image, area), results);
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
#endif
