// SPDX-License-Identifier: LGPL-3.0-or-later
// E. Gastal and M. Oliveira, "Domain Transform for Edge-Aware Image and Video Processing", SIGGRAPH
// 2011: two iterations along rows and then columns, with the recursive filter's exponential kernel.
// Here the kernel ends, at the first power of two beyond the radius, so that blocks have no seams.
#pragma once

#include <bit>

#include "filters/median/weights.h"

namespace edgewise::median {

// These make the same radius and smoothing look much as they do with guided weights.
inline constexpr float kSpatialSigmaPerRadius = 0.7F;
inline constexpr float kRangeSigmaPerSmoothing = 3;

// To one side, with the middle pixel. It is half as long in the second iteration.
constexpr int kernel_length(int radius) {
  return static_cast<int>(std::bit_ceil(static_cast<unsigned>(radius + 1)));
}

constexpr int domain_transform_reach(int radius) { return kernel_length(radius) * 3 / 2 - 2; }

std::unique_ptr<Weights> make_domain_transform(const guided::Guide& guide,
                                               const ParallelFor& parallel_for);

}  // namespace edgewise::median
