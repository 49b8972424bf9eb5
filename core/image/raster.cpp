// SPDX-License-Identifier: LGPL-3.0-or-later
#include "image/raster.h"

#include <algorithm>

namespace edgewise {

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

Raster read_area(const Image& image, const Rect& area) {
  Plane<float> packed;
  image.read(area, packed);
  Raster part;
  part.color.reset(area, image.colors());
  part.weight.reset(area);
  unpack(packed, part.color, part.weight);
  return part;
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
