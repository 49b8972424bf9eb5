// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <functional>
#include <utility>

#include "image/raster.h"

namespace edgewise {

// Shows a mask that is worked out a part at a time as an opaque grey image, as large as `photo`.
class MaskView : public ReadOnlyImage {
 public:
  MaskView(const Image& photo, std::function<Map(const Rect& area)> mask)
      : ReadOnlyImage(photo.bounds(), {1, photo.format().space}), mask_(std::move(mask)) {}

 private:
  void fill(Plane<float>& packed) const override {
    const Map shares = mask_(packed.area());
    for_each_pixel(packed.area(), [&](int x, int y) {
      packed.at(x, y)[0] = shares(x, y);
      packed.at(x, y)[1] = 1;
    });
  }

  std::function<Map(const Rect& area)> mask_;
};

}  // namespace edgewise
