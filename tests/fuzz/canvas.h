// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cmath>
#include <cstdlib>

#include "image/image.h"

namespace edgewise {

inline ImageFormat plain_rgb() {
  const ColorSpace::Matrix identity{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  return {3, std::make_shared<const ColorSpace>([](std::span<float>) {}, identity)};
}

// Stripes to read. It aborts if it is given a value that is not finite.
class Canvas : public Image {
 public:
  Canvas(int width, int height) : Image(width, height, plain_rgb()) {}

  void write(const Plane<float>& packed) override {
    for_each_pixel(packed.area(), [&](int x, int y) {
      if (!std::isfinite(packed(x, y))) {
        std::abort();
      }
    });
  }

 private:
  void fill(Plane<float>& packed) const override {
    for_each_pixel(packed.area(), [&](int x, int y) {
      const float level = static_cast<float>((x < 18 ? x : y) % 3) / 3;
      std::ranges::copy(std::array{level, 0.5F, 0.25F, 1.0F}, packed.at(x, y));
    });
  }
};

}  // namespace edgewise
