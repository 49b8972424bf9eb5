// SPDX-License-Identifier: LGPL-3.0-or-later
// A soft mask as runs of equal coverage, which is small enough to travel in a model.
#pragma once

#include <cstdint>
#include <vector>

#include "image/raster.h"

namespace edgewise::subject {

struct Outline {
  static constexpr int kLevels = 52;  // one for each letter
  struct Run {
    int end;  // the first column after it
    uint8_t level;

    bool operator==(const Run&) const = default;
  };

  // All of these take places within the grid.
  [[nodiscard]] float at(int x, int y) const;
  [[nodiscard]] bool is_even(const Rect& part) const;
  [[nodiscard]] Map read(const Rect& part) const;

  bool operator==(const Outline&) const = default;

  int step = 1;  // the photo's pixels along a cell of the grid
  std::vector<std::vector<Run>> rows;
};

// At full size, unless that takes too many runs, as a wide feather or much hair does.
Outline trace(const Image& mask, const ParallelFor& parallel_for);

// Coarsely, which is enough for the size of a blur.
Outline trace_blur_shares(const Image& shares, const ParallelFor& parallel_for);

}  // namespace edgewise::subject
