// SPDX-License-Identifier: LGPL-3.0-or-later
// How an image lies on a photo that a model has seen.
#pragma once

#include <array>
#include <cmath>

namespace edgewise::recognition {

// Places are measured from the corner of a picture, so the middle of the first pixel is at 0.5.
using Place = std::array<double, 2>;

// An affine map. Places in the image are parts of its width and height.
struct Pose {
  // The image shows a box of the model, perhaps flipped, and with its axes exchanged if `turned`.
  static Pose of_box(const Place& corner, const Place& extent, bool turned = false,
                     const std::array<bool, 2>& flipped = {}) {
    const Place along_x{flipped[0] ? -extent[0] : extent[0], 0};
    const Place along_y{0, flipped[1] ? -extent[1] : extent[1]};
    return {{corner[0] + (flipped[0] ? extent[0] : 0), corner[1] + (flipped[1] ? extent[1] : 0)},
            turned ? along_y : along_x,
            turned ? along_x : along_y};
  }

  [[nodiscard]] Place to_model(const Place& part) const {
    return {origin[0] + part[0] * across[0] + part[1] * down[0],
            origin[1] + part[0] * across[1] + part[1] * down[1]};
  }

  [[nodiscard]] Place to_image(const Place& place) const {
    const double x = place[0] - origin[0];
    const double y = place[1] - origin[1];
    return {(x * down[1] - y * down[0]) / signed_area(),
            (y * across[0] - x * across[1]) / signed_area()};
  }

  // Of the image, in the model's units. It is negative for a mirror image.
  [[nodiscard]] double signed_area() const { return across[0] * down[1] - across[1] * down[0]; }

  // The same pose, where the model's places are multiplied by these factors.
  [[nodiscard]] Pose scaled(const Place& factors) const {
    const auto times = [&](const Place& p) { return Place{p[0] * factors[0], p[1] * factors[1]}; };
    return {times(origin), times(across), times(down)};
  }

  Place origin{};  // where the image's first corner lies
  Place across{};  // from there to its right side
  Place down{};    // and to its bottom
};

// The eight ways to flip a box and to turn it by quarters.
inline constexpr int kOrientations = 8;
inline bool is_turned(int orientation) { return orientation >= 4; }
inline Pose oriented(int orientation, const Place& corner, const Place& extent) {
  return Pose::of_box(corner, extent, is_turned(orientation),
                      {orientation % 2 == 1, orientation % 4 >= 2});
}

}  // namespace edgewise::recognition
