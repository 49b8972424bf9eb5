// SPDX-License-Identifier: LGPL-3.0-or-later
#include "image/raster.h"

#include <algorithm>

namespace edgewise {
namespace {

template <int kColors>
void interleave(const ColorPlanes& color, const float* weights, const Rect row,
                float* __restrict to) {
  const float* from[kColors];
  for (int c = 0; c < kColors; ++c) {
    from[c] = color[c].at(row.x, row.y);
  }
  for (ptrdiff_t i = 0; i < row.width; ++i) {
    for (int c = 0; c < kColors; ++c) {
      to[i * (kColors + 1) + c] = from[c][i];
    }
    to[i * (kColors + 1) + kColors] = weights[i];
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
  const Rect area = packed.area();
  for (int y = area.y; y < area.bottom(); ++y) {
    float* to = packed.row(y);
    const float* weights = raster_.weight.at(area.x, y);
    colors() == 1 ? interleave<1>(raster_.color, weights, {area.x, y, area.width, 1}, to)
                  : interleave<3>(raster_.color, weights, {area.x, y, area.width, 1}, to);
    for (int i = 0; share_ != nullptr && i < area.width; ++i) {
      to[i * (colors() + 1) + colors()] *= (*share_)(area.x + i, y);
    }
  }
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
