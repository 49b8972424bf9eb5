// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "image/pixels.h"

namespace edgewise {

using Lab = std::array<float, 3>;

// An RGB space, as far as converting it to CIE Lab and back needs. The host's own conversion would
// cost several times as much as everything that the filters then do with Lab.
class ColorSpace {
 public:
  // Turns interleaved perceptual RGB into linear light, in place.
  using Linearize = std::function<void(std::span<float> rgb)>;
  using Matrix = std::array<std::array<float, 3>, 3>;

  // The fastest way differs from the table by up to 0.005 in Lab. Whatever learns from the colours
  // keeps to the table, or a saved filter might learn another palette.
  enum class Curve : uint8_t { kTable, kFastest };

  ColorSpace(const Linearize& linearize, const Matrix& rgb_to_xyz);

  // Converts `count` finite pixels from (x, y) on. Each output needs room for whole vectors.
  void to_lab(const ColorPlanes& color, int x, int y, int count, const std::array<float*, 3>& lab,
              Curve way = Curve::kTable) const;

  // Both convert whole vectors of `area`, also in place. Lab has three planes, even for grey.
  void to_lab(const ColorPlanes& color, const Rect& area, ColorPlanes& lab,
              Curve way = Curve::kTable) const;
  // This one needs only the lightness for grey.
  void from_lab(const ColorPlanes& lab, const Rect& area, ColorPlanes& color,
                Curve way = Curve::kTable) const;

  [[nodiscard]] const std::vector<float>& curve(int channel) const { return curves_[channel]; }
  [[nodiscard]] const std::vector<float>& inverse_curve(int channel) const {
    return inverse_curves_[channel];
  }
  [[nodiscard]] const std::array<float, 3>& luminance() const { return matrix_[1]; }
  [[nodiscard]] const Matrix& to_white_relative_xyz() const { return matrix_; }
  [[nodiscard]] const Matrix& from_white_relative_xyz() const { return inverse_matrix_; }

 private:
  std::array<std::vector<float>, 3> curves_;
  std::array<std::vector<float>, 3> inverse_curves_;
  bool has_srgb_curve_ = false;
  Matrix matrix_;
  Matrix inverse_matrix_{};
};

}  // namespace edgewise
