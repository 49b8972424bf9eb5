// SPDX-License-Identifier: LGPL-3.0-or-later
// Splits an image into an edge-aware base and the detail that is left, and scales the detail.
#pragma once

#include <cstdint>

#include "ops/palette/sampling.h"
#include "tools/detail/noise.h"

namespace edgewise::detail {

enum class Base : uint8_t { kMedian, kMode, kGuided, kBilateral };

struct Settings {
  double amount = 0;  // -1 leaves the base, and 1 doubles faint detail
  int radius = 0;
  double smoothing = 0;  // as in the guided filter
  Base base = Base::kMedian;
  const Noise* spared = nullptr;  // it stays as strong as it is

  [[nodiscard]] bool needs_range() const { return base == Base::kMedian || base == Base::kMode; }
};

int reach(const Settings& settings);

// Writes `area` of the output. `range` is the input's, if the settings need it.
void enhance(const Image& photo, Image& output, const Rect& area, const Settings& settings,
             const ValueRange& range, const ParallelFor& parallel_for);

}  // namespace edgewise::detail
