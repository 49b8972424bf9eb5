// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/hidden_flow.h"

#include <cmath>

#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::motion {

Map find_hidden(const Flow& there, const Flow& back) {
  constexpr float kMostMiss = 1.2F;  // pixels
  constexpr float kMissPerMotion = 0.05F;
  const Rect area = there[0].area();
  const Map misses = map_of(area, [&](int x, int y) {
    const float u = static_cast<float>(x) + there[0](x, y);
    const float v = static_cast<float>(y) + there[1](x, y);
    const float across = there[0](x, y) + interpolate(back[0], u, v);
    const float down = there[1](x, y) + interpolate(back[1], u, v);
    const float motion = there[0](x, y) * there[0](x, y) + there[1](x, y) * there[1](x, y);
    return across * across + down * down >
           kMostMiss * kMostMiss + kMissPerMotion * kMissPerMotion * motion;
  });
  return dilated(misses, 1);
}

void fill_hidden(const Raster& frame, const Map& hidden, Flow& flow) {
  constexpr float kEdge = 0.02F;  // of white; crossing it costs as much as a pixel's way
  const Rect area = hidden.area();
  Map distance = map_of(area, [&](int x, int y) { return hidden(x, y) * labelling::kUnreachable; });
  const auto reach = [&](int x, int y, int i, int j) {
    if (!area.contains(i, j)) {
      return;
    }
    float change = 0;
    for (const Map& color : frame.color.all()) {
      change = std::max(change, std::abs(color(x, y) - color(i, j)) / kEdge);
    }
    if (const float own = distance(i, j) + (x != i && y != j ? 1.4F : 1) + change * change;
        own < distance(x, y)) {
      distance(x, y) = own;
      flow[0](x, y) = flow[0](i, j);
      flow[1](x, y) = flow[1](i, j);
    }
  };
  for (const int way : {1, -1, 1, -1}) {
    for_each_pixel(area, [&](int column, int row) {
      const int x = way > 0 ? column : area.width - 1 - column;
      const int y = way > 0 ? row : area.height - 1 - row;
      if (hidden(x, y) > 0) {
        reach(x, y, x - way, y);
        for (const int i : {x - 1, x, x + 1}) {
          reach(x, y, i, y - way);
        }
      }
    });
  }
}

}  // namespace edgewise::motion
