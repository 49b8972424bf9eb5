// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cassert>
#include <memory>
#include <stdexcept>
#include <utility>

#include "image/color_space.h"
#include "image/plane.h"
#include "image/rect.h"

namespace edgewise {

struct ImageFormat {
  int colors = 3;  // 1 for grey, 3 for RGB; an alpha channel always follows
  std::shared_ptr<const ColorSpace> space;
};

// Pixels that the host stores: perceptual floats with straight alpha, and (0, 0) at the top left.
// The core asks only for areas inside bounds(), from several threads at once.
class Image {
 public:
  Image(int width, int height, ImageFormat format)
      : bounds_{0, 0, width, height}, format_(std::move(format)) {}
  Image(const Image&) = delete;
  Image& operator=(const Image&) = delete;
  virtual ~Image() = default;

  [[nodiscard]] const Rect& bounds() const { return bounds_; }
  [[nodiscard]] const ImageFormat& format() const { return format_; }
  [[nodiscard]] int colors() const { return format_.colors; }
  [[nodiscard]] const ColorSpace& space() const { return *format_.space; }

  // Moves `packed` to `area` and fills it with interleaved pixels.
  void read(const Rect& area, Plane<float>& packed) const {
    assert(area.within(bounds_) == area);
    packed.reset(area, colors() + 1);
    fill(packed);
  }

  virtual void write(const Plane<float>& packed) = 0;

  // True only if all of the area is transparent, as most of a strokes layer is. A host that cannot
  // tell faster than by reading says no.
  [[nodiscard]] virtual bool is_blank(const Rect& /*area*/) const { return false; }

 private:
  virtual void fill(Plane<float>& packed) const = 0;

  Rect bounds_;
  ImageFormat format_;
};

// An image that is worked out as it is read.
class ReadOnlyImage : public Image {
 public:
  ReadOnlyImage(const Rect& bounds, ImageFormat format)
      : Image(bounds.width, bounds.height, std::move(format)) {}

  void write(const Plane<float>& /*packed*/) final { throw std::logic_error("a read-only image"); }
};

}  // namespace edgewise
