// SPDX-License-Identifier: LGPL-3.0-or-later
// One histogram for each cell, and the little algebra that they need.
#pragma once

#include <span>
#include <vector>

#include "image/plane.h"

namespace edgewise {

// One value for each cell, or for each bin.
using Values = std::vector<float>;

class Histograms {
 public:
  Histograms() = default;
  Histograms(int cells, int bins) : rows_({0, 0, bins, cells}, 1, 0) {}

  [[nodiscard]] int cells() const { return rows_.area().height; }
  [[nodiscard]] int bins() const { return rows_.area().width; }
  [[nodiscard]] std::span<float> operator[](int cell) {
    return {rows_.row(cell), static_cast<size_t>(bins())};
  }
  [[nodiscard]] std::span<const float> operator[](int cell) const {
    return {rows_.row(cell), static_cast<size_t>(bins())};
  }

  // The weighted sum over the cells, scaled to a total of 1 unless it is empty.
  [[nodiscard]] Values mixed(std::span<const float> weights) const;

  // Each cell's dot product with `of_bins`.
  [[nodiscard]] Values times(std::span<const float> of_bins) const;

  // The dot product of two such rows is their Bhattacharyya coefficient.
  [[nodiscard]] Histograms roots() const;

 private:
  Plane<float> rows_;
};

float dot(std::span<const float> a, std::span<const float> b);
void add_scaled(std::span<const float> from, float scale, std::span<float> to);
void scale_to_one(std::span<float> shares);

}  // namespace edgewise
