// SPDX-License-Identifier: LGPL-3.0-or-later
// Whole images in memory. A tool that must see everything at once works on a reduced copy, so its
// memory and time hardly grow with the image.
#pragma once

#include <cstdint>

#include "image/host.h"
#include "image/image.h"
#include "image/pixels.h"

namespace edgewise {

// One value for each pixel. Here and in a Raster, the rest of a row's last vector is finite.
using Map = Plane<float>;

// As unpack() leaves it.
struct Raster {
  Raster() = default;
  Raster(const Rect& area, int colors);  // transparent

  // A copy of some rows, with its corner at (0, 0).
  [[nodiscard]] Raster rows(int first, int count) const;
  // A copy of a part, where it lies.
  [[nodiscard]] Raster part(const Rect& area) const;
  [[nodiscard]] Raster copy() const { return part(area()); }
  [[nodiscard]] const Rect& area() const { return weight.area(); }
  [[nodiscard]] int longer_side() const { return std::max(area().width, area().height); }

  ColorPlanes color;
  Map weight;
  int factor = 1;  // a pixel is the mean of a square with this side in the image
};

constexpr Rect reduced(const Rect& bounds, int factor) {
  return {0, 0, divide_up(bounds.width, factor), divide_up(bounds.height, factor)};
}

// The pixels under some cells of a reduced copy, and the cells over some pixels.
constexpr Rect under(const Rect& cells, int factor) {
  return {cells.x * factor, cells.y * factor, cells.width * factor, cells.height * factor};
}
constexpr Rect over(const Rect& area, int factor) {
  return Rect::between(area.x / factor, area.y / factor, divide_up(area.right(), factor),
                       divide_up(area.bottom(), factor));
}

// A part of an image at full size, where it lies.
Raster read_area(const Image& image, const Rect& area);

// Shows a raster to code that takes an Image. `share`, if given, multiplies the alpha.
class RasterView : public ReadOnlyImage {
 public:
  RasterView(const Raster& raster, const ImageFormat& format, const Map* share = nullptr)
      : ReadOnlyImage(raster.area(), format), raster_(raster), share_(share) {}
  // As a part of an image with these bounds. Nothing outside that part may be read.
  RasterView(const Raster& raster, const Rect& bounds, const ImageFormat& format)
      : ReadOnlyImage(bounds, format), raster_(raster), share_(nullptr) {}

 private:
  void fill(Plane<float>& packed) const override;

  const Raster& raster_;
  const Map* share_;
};

// Writes `area` of the planes as opaque pixels.
void write_opaque(std::span<const Map> planes, const Rect& area, Image& output);

}  // namespace edgewise
