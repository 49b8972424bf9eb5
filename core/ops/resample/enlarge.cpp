// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/resample/enlarge.h"

#include <utility>
#include <vector>

#include "ops/resample/interpolate.h"
#include "ops/resample/reduce.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/resample/enlarge.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

void stretch_cubic(const Map& small, const Rect& bounds, Map& large) {
  const Rect& area = large.area();
  const Rect& from = small.area();
  const double across = 1.0 * bounds.width / from.width;
  const double down = 1.0 * bounds.height / from.height;
  const auto row_of = [&](int y) { return static_cast<int>(std::floor(on_coarser_grid(y, down))); };
  Map rows(Rect::between(area.x, row_of(area.y) - 1, area.right(), row_of(area.bottom() - 1) + 3),
           1, 0);
  for (int x = area.x; x < area.right(); ++x) {
    const float at = on_coarser_grid(x, across);
    const auto left = static_cast<int>(std::floor(at));
    const std::array shares = cubic_shares(at - static_cast<float>(left));
    for (int y = rows.area().y; y < rows.area().bottom(); ++y) {
      const float* row = small.row(std::clamp(y, 0, from.height - 1));
      for (int i = 0; i < 4; ++i) {
        rows(x, y) += shares[i] * row[std::clamp(left + i - 1, 0, from.width - 1)];
      }
    }
  }
  for (int y = area.y; y < area.bottom(); ++y) {
    const int top = row_of(y);
    const std::array shares = cubic_shares(on_coarser_grid(y, down) - static_cast<float>(top));
    for (int x = area.x; x < area.right(); x += kLanes) {
      Floats sum = splat(0);
      for (int i = 0; i < 4; ++i) {
        sum = hn::MulAdd(load(rows, x, top + i - 1), splat(shares[i]), sum);
      }
      store(sum, large, x, y);
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(stretch_cubic);

namespace {

struct Ratios {
  static Ratios of(const Rect& large, const Rect& small) {
    return {1.0 * large.width / small.width, 1.0 * large.height / small.height};
  }

  double across;
  double down;
};

Map resample(const Map& map, const Ratios& ratios, const Rect& part, Interpolation interpolation) {
  const Rect& from = map.area();
  const auto locate = [&](int pixel, double ratio, int first, int end) {
    Between place(pixel, ratio, first, end - 1);
    place.share = interpolation == Interpolation::kNearest ? std::round(place.share) : place.share;
    return place;
  };
  std::vector<Between> columns;
  for (int x = part.x; x < part.right(); ++x) {
    Between& column = columns.emplace_back(locate(x, ratios.across, from.x, from.right()));
    column.before -= from.x;
    column.after -= from.x;
  }
  // Each row of the map is widened once, and serves all the rows that lie beside it.
  std::array<std::vector<float>, 2> rows;
  std::array<int, 2> held{-1, -1};
  const auto widened = [&](int y) {
    std::vector<float>& row = rows[y % 2];
    if (std::exchange(held[y % 2], y) != y) {
      row.resize(columns.size());
      std::ranges::transform(columns, row.begin(), [source = map.row(y)](const Between& at) {
        return source[at.before] + (source[at.after] - source[at.before]) * at.share;
      });
    }
    return row.data();
  };
  Map result(part, 1, 0);
  for (int y = part.y; y < part.bottom(); ++y) {
    const Between at = locate(y, ratios.down, from.y, from.bottom());
    const float* above = widened(at.before);
    std::transform(above, above + part.width, widened(at.after), result.row(y),
                   [share = at.share](float a, float b) { return a + (b - a) * share; });
  }
  return result;
}

}  // namespace

Map enlarged(const Map& map, const Rect& area, double ratio) {
  return resample(map, {ratio, ratio}, area, Interpolation::kBilinear);
}

Map stretched_onto(const Map& map, const Rect& area, const Rect& part) {
  return resample(map, Ratios::of(area, map.area()), part, Interpolation::kBilinear);
}

Map stretched_cubic(const Map& map, const Rect& area, const Rect& part) {
  Map result(part);
  HWY_DYNAMIC_DISPATCH(stretch_cubic)(map, area, result);
  return result;
}

Map resized_onto(const Map& map, const Rect& area) {
  return map.area().width > area.width ? averaged_onto(map, area) : stretched_onto(map, area);
}

void StretchedImage::fill(Plane<float>& packed) const {
  const Rect& area = packed.area();
  const Rect& from = small_.bounds();
  const Ratios ratios = Ratios::of(bounds(), from);
  const auto column = [&](int x) { return Between(x, ratios.across, 0, from.width - 1); };
  const auto row = [&](int y) { return Between(y, ratios.down, 0, from.height - 1); };
  Raster part = read_area(
      small_, Rect::between(column(area.x).before, row(area.y).before,
                            column(area.right() - 1).after + 1, row(area.bottom() - 1).after + 1));
  premultiply(part.color, part.weight, part.area().y, part.area().bottom());
  const Map alpha = resample(part.weight, ratios, area, interpolation_);
  for_each_pixel(area, [&](int x, int y) { packed.at(x, y)[colors()] = alpha(x, y); });
  for (int c = 0; c < colors(); ++c) {
    const Map sums = resample(part.color[c], ratios, area, interpolation_);
    for_each_pixel(area, [&](int x, int y) {
      packed.at(x, y)[c] = sums(x, y) / std::clamp(alpha(x, y), kMinWeight, 1.0F);
    });
  }
}

}  // namespace edgewise
#endif
