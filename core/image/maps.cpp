#include "image/maps.h"

#include <algorithm>
#include <numeric>

#include "image/gaussian.h"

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

}  // namespace edgewise
