// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>

namespace edgewise::reference {

using Equations = std::array<std::array<double, 4>, 3>;

// Solves n equations by Gauss-Jordan elimination. Column 3 is the right side, and then the
// solution.
inline void solve(Equations& rows, size_t n) {
  for (size_t i = 0; i < n; ++i) {
    const double pivot = rows[i][i];
    for (double& value : rows[i]) {
      value /= pivot;
    }
    for (size_t other = 0; other < n; ++other) {
      const double factor = other == i ? 0 : rows[other][i];
      for (size_t j = 0; j < 4; ++j) {
        rows[other][j] -= factor * rows[i][j];
      }
    }
  }
}

}  // namespace edgewise::reference
