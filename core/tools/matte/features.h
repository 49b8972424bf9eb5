// SPDX-License-Identifier: LGPL-3.0-or-later
// What speaks for a pixel's coverage: its colour among the two sides, where the rough mask puts it,
// and what the matte so far says of it and its neighbours.
#pragma once

#include "tools/matte/sides.h"

namespace edgewise::matte {

// Lengths are in pixels of a raster of about this size, whatever the photo's.
inline constexpr int64_t kRasterPixels = 700'000;
// From the mask's edge, or from its grey parts. That is about a twentieth of the photo's side.
inline constexpr float kReach = 48;

struct RoughMask {
  explicit RoughMask(Map mask);

  Map values;
  Map depth;  // the distance from where it is unsure; negative in the background
};

class Features {
 public:
  static constexpr int kCount = Sides::kScales * Sides::kFeaturesPerScale + 12;
  using Values = std::array<float, kCount>;

  // All three must outlive this.
  Features(const Raster& photo, const RoughMask& rough, const Map& matte, bool is_first_round,
           const ParallelFor& parallel_for);

  // Whether the pixel is still to be decided.
  [[nodiscard]] bool is_open(int x, int y) const;
  [[nodiscard]] Values at(int x, int y) const;

 private:
  const Raster& photo_;
  const RoughMask& rough_;
  const Map& matte_;
  bool is_first_round_;
  Sides sides_;
  std::array<Map, 8> maps_;
};

}  // namespace edgewise::matte
