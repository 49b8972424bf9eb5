// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "image/image.h"

namespace edgewise {

// A part of an image, with its corner at (0, 0). The image must outlive it.
class CroppedImage : public ReadOnlyImage {
 public:
  CroppedImage(const Image& image, const Rect& place)
      : ReadOnlyImage(place, image.format()), image_(image), place_(place) {}

  [[nodiscard]] bool is_blank(const Rect& area) const override {
    return image_.is_blank(area.moved(place_.x, place_.y));
  }

 private:
  void fill(Plane<float>& packed) const override {
    const Rect area = packed.area();
    Plane<float> own;
    image_.read(area.moved(place_.x, place_.y), own);
    for (int y = area.y; y < area.bottom(); ++y) {
      std::copy_n(own.row(y + place_.y), area.width * packed.channels(), packed.row(y));
    }
  }

  const Image& image_;
  Rect place_;
};

}  // namespace edgewise
