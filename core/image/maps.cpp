// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/maps/maps.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "image/between.h"
#include "ops/blur/gaussian.h"

namespace edgewise {
namespace {

// The window grows by steps that double, so the cost hardly depends on the radius.
template <class Pick>
Map pick_from_squares(const Map& map, int radius, const Pick& pick) {
  const Rect& area = map.area();
  Map result = map.copy();
  std::vector<float> before(area.width);
  std::vector<float> after(area.width);
  for (int covered = 0, step = 0; covered < radius; covered += step) {
    step = std::min(covered + 1, radius - covered);
    for (const auto& [dx, dy] : {std::pair{step, 0}, std::pair{0, step}}) {
      const Map last = result.copy();
      for (int y = area.y; y < area.bottom(); ++y) {
        read_clamped(last, area, area.x - dx, y - dy, area.width, before.data());
        read_clamped(last, area, area.x + dx, y + dy, area.width, after.data());
        float* row = result.row(y);
        for (int i = 0; i < area.width; ++i) {
          row[i] = pick(row[i], pick(before[i], after[i]));
        }
      }
    }
  }
  return result;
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

}  // namespace

float quantile(std::vector<float> values, double share) {
  if (values.empty()) {
    return 0;
  }
  const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

float mean_of(const std::vector<float>& values) {
  return static_cast<float>(std::accumulate(values.begin(), values.end(), 0.0) /
                            static_cast<double>(std::max<size_t>(values.size(), 1)));
}

Map enlarged(const Map& map, const Rect& area, double ratio) {
  std::vector<float> columns;
  for (int x = area.x; x < area.right(); ++x) {
    columns.push_back(on_coarser_grid(x, ratio));
  }
  return map_of(area, [&](int x, int y) {
    return interpolate(map, columns[x - area.x], on_coarser_grid(y, ratio));
  });
}

Map eroded(const Map& map, int radius) {
  return pick_from_squares(map, radius, [](float a, float b) { return a < b ? a : b; });
}

Map dilated(const Map& map, int radius) {
  return pick_from_squares(map, radius, [](float a, float b) { return a > b ? a : b; });
}

Map blurred(const Map& map, double sigma, const ParallelFor& parallel_for) {
  Map result(map.area(), 1, 0);
  gaussian_blur(map, map.area(), sigma, map.area(), result, parallel_for);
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

Map stretched_onto(const Map& map, const Rect& area, const Rect& part) {
  const Rect& from = map.area();
  const double across = static_cast<double>(area.width) / from.width;
  const double down = static_cast<double>(area.height) / from.height;
  std::vector<Between> columns;
  for (int x = part.x; x < part.right(); ++x) {
    columns.emplace_back(x, across, 0, from.width - 1);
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
    const Between at(y, down, 0, from.height - 1);
    const float* above = widened(at.before);
    std::transform(above, above + part.width, widened(at.after), result.row(y),
                   [share = at.share](float a, float b) { return a + (b - a) * share; });
  }
  return result;
}

Map blurred_within(const Map& map, const Map& weight, double sigma,
                   const ParallelFor& parallel_for) {
  return quotient(blurred(product(map, weight), sigma, parallel_for),
                  blurred(weight, sigma, parallel_for));
}

}  // namespace edgewise
