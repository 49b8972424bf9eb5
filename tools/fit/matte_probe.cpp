// SPDX-License-Identifier: LGPL-3.0-or-later
// Lends matte.py the core's own features, so that the weights are fitted to what they will get.

#include "ops/maps/maps.h"
#include "tools/matte/features.h"

// All arrays go row by row. Gives the number of open pixels, whose indices and features it writes.
extern "C" int matte_features(int width, int height, const float* rgb, const float* mask,
                              const float* matte, int round, int* indices, float* values) {
  using namespace edgewise;
  const Rect area{0, 0, width, height};
  const auto plane = [&](const float* from, int step) {
    return map_of(area, [&](int x, int y) { return from[(ptrdiff_t{y} * width + x) * step]; });
  };
  Raster photo(area, 3);
  for (int c = 0; c < 3; ++c) {
    photo.color[c] = plane(rgb + c, 3);
  }
  photo.weight = Map(area, 1, 1);
  const matte::RoughMask rough(plane(mask, 1));
  const Map so_far = plane(matte, 1);
  const matte::Features features(photo, rough, so_far, round == 0, kSerial);
  int count = 0;
  for_each_pixel(area, [&](int x, int y) {
    if (features.is_open(x, y)) {
      values = std::ranges::copy(features.at(x, y), values).out;
      indices[count++] = y * width + x;
    }
  });
  return count;
}
