// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace edgewise::reference {

// Interleaved pixels of `colors` values and an alpha, which starts as 1.
struct Picture {
  Picture(int columns, int rows, int color_count)
      : width(columns),
        height(rows),
        colors(color_count),
        values(static_cast<size_t>(columns) * rows * (color_count + 1), 1.0) {}

  [[nodiscard]] size_t index(int x, int y) const { return static_cast<size_t>(y) * width + x; }
  [[nodiscard]] double* at(int x, int y) { return &values[index(x, y) * (colors + 1)]; }
  [[nodiscard]] const double* at(int x, int y) const { return &values[index(x, y) * (colors + 1)]; }
  [[nodiscard]] double alpha(int x, int y) const { return at(x, y)[colors]; }

  int width;
  int height;
  int colors;
  std::vector<double> values;
};

}  // namespace edgewise::reference
