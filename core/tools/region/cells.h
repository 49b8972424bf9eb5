// SPDX-License-Identifier: LGPL-3.0-or-later
// Cuts an overview into compact cells that follow its edges, after R. Achanta et al., "SLIC
// Superpixels Compared to State-of-the-Art Superpixel Methods", TPAMI 2012.
#pragma once

#include <cstdint>
#include <vector>

#include "image/raster.h"

namespace edgewise::region {

struct Cells {
  static constexpr int32_t kNone = -1;  // the cell of a transparent pixel

  explicit Cells(const Raster& lab);

  [[nodiscard]] int count() const { return static_cast<int>(areas.size()); }

  // The mean of a map in each cell.
  [[nodiscard]] std::vector<float> means_of(const Map& map) const;

  // Gives each pixel its cell's value, or 0.
  [[nodiscard]] Map painted(const std::vector<float>& values) const;

  Plane<int32_t> index;
  std::vector<float> areas;  // in pixels
  int side = 0;              // of a usual cell
};

}  // namespace edgewise::region
