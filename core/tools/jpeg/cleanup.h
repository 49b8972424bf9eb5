// SPDX-License-Identifier: LGPL-3.0-or-later
// Removes JPEG's blocks and ringing from the luma, and gives the chroma the luma's edges.
#pragma once

#include <optional>

#include "image/host.h"
#include "image/image.h"
#include "tools/jpeg/shrinkage.h"

namespace edgewise::jpeg {

// On the file's own grid, no frequency can have been further from its value than half a step.
struct Bounds {
  int x = 0;  // where the first whole block starts
  int y = 0;
  BlockValues most_change{};
  float gain = 1;  // of the change, before it is bounded
};

// A last pass of the bilateral filter. It reaches across blocks, and evens out the steps between
// them.
struct BilateralPass {
  double spatial_sigma = 0;  // pixels
  double range_sigma = 0;
  float luma_share = 0;
  float chroma_share = 0;
};

// Values are parts of white.
struct CleanupSteps {
  Shrinkage shrinkage;  // of the luma
  std::optional<Bounds> bounds;
  // The chroma is fitted to the luma by the guided filter, and moves this share of the way there.
  int chroma_radius = 0;
  float chroma_smoothing = 0;
  float chroma_share = 0;
  float chroma_doubt = 0;  // the inverse of the largest move, as a greater one crosses a real edge
  // Above 0, it is fitted to a luma with this blur, and gets a share of the detail beyond that.
  float chroma_blur = 0;
  float detail_share = 0;
  std::optional<BilateralPass> bilateral_pass;

  [[nodiscard]] int evening_reach() const;
  [[nodiscard]] int reach() const;
};

// A strength of 1 suits a file of quality 10. There is none for 0.
std::optional<CleanupSteps> treatment_of_strength(double strength);

// Writes `area` of the output.
void clean(const Image& input, Image& output, const Rect& area,
           const std::optional<CleanupSteps>& cleanup, const ParallelFor& parallel_for);

}  // namespace edgewise::jpeg
