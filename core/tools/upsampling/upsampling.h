// SPDX-License-Identifier: LGPL-3.0-or-later
// Joint upsampling: a plain enlargement, which a joint filter then gives the guide's edges.
#pragma once

#include <cstdint>

#include "filters/median/smoother.h"

namespace edgewise::upsampling {

enum class Method : uint8_t { kGuided, kMedian, kMode };

struct Settings {
  Method method = Method::kMedian;
  double radius = 0;  // in pixels of the small image
  double smoothing = 0;
};

int reach(const Settings& settings, const Rect& small, const Rect& guide);

// Writes `area` of the output, which has the guide's bounds.
void enlarge(const guided::Images& images, const Rect& area, const Settings& settings,
             const median::Ranges& ranges, const guided::Engine& engine,
             const ParallelFor& parallel_for);

}  // namespace edgewise::upsampling
