// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/maps/maps.h"

#include <algorithm>
#include <numeric>

namespace edgewise {

float quantile(std::vector<float> values, double share) {
  if (values.empty()) {
    return 0;
  }
  const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

bool is_blank(const Map& map) {
  const Rect& area = map.area();
  for (int y = area.y; y < area.bottom(); ++y) {
    if (std::any_of(map.row(y), map.row(y) + area.width, [](float value) { return value > 0; })) {
      return false;
    }
  }
  return true;
}

float mean_of(const std::vector<float>& values) {
  return static_cast<float>(std::accumulate(values.begin(), values.end(), 0.0) /
                            static_cast<double>(std::max<size_t>(values.size(), 1)));
}

}  // namespace edgewise
