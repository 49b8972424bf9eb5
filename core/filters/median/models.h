// SPDX-License-Identifier: LGPL-3.0-or-later
// The two ways to describe a local histogram by a few models. A model's share ψ of a pixel's
// histogram is one filtering of how well each neighbour fits that model.
#pragma once

#include <cstdint>

#include "filters/median/weights.h"
#include "image/pixels.h"

namespace edgewise::median {

enum class Statistic : uint8_t { kMedian, kMode };

// Values lie between -kHalfRange and kHalfRange. Rectangles are made of whole vectors.
inline constexpr float kHalfRange = 0.5F;

struct Histograms {
  const ColorPlanes& values;
  const guided::Guide& guide;
  Weighting weighting;
  Rect weighted;  // the pixels that the weights read
  Rect area;      // covers the guide's
  int model_count;
  const ParallelFor& parallel_for;
};

// The models are evenly spaced levels, and each channel is taken by itself.
inline constexpr int kMaxUniformModels = 64;
void solve_uniform(const Histograms& histograms, Statistic statistic, ColorPlanes& result);

// The models are sets of pixels, each with a local mean and variance. They come from splitting all
// pixels, and then each half, at the local mean.
inline constexpr int kUsualModels = 4;
inline constexpr int kMaxAdaptiveModels = 16;
int splitting_reach(int radius, int model_count);  // beyond `weighted`

}  // namespace edgewise::median
