// SPDX-License-Identifier: LGPL-3.0-or-later
// Tells dust from a picture's own fine detail. Two small networks judge each candidate in turn, and
// the second also sees what the first has made of its surroundings: a scratch goes on, and whiskers
// or letters come in crowds.
#pragma once

#include <functional>

#include "ops/network/perceptron.h"
#include "tools/dust/contrast.h"

namespace edgewise::dust {

inline constexpr int kRounds = 2;
inline constexpr int kContextFeatures = 12;  // they are 0 in the first round
inline constexpr std::array<int, 4> kLayers{Contrast::kFeatures + kContextFeatures, 48, 16, 4};
inline constexpr int kContextReach = 24;  // pixels
inline constexpr int kClassifierReach = kContextReach + Contrast::kReach;
inline constexpr float kMember = 0.2F;  // the chance at which a pixel belongs to a mark

std::span<const float> fitted_weights();

// For the program that fits the networks: some candidates, each with a column of features.
using Observer = std::function<void(std::span<const Point> points, const Plane<float>& features)>;

// The chance that each pixel of `area` is dust. `weights` are those of some rounds in turn, and
// `observe` sees the round after them.
Map chance_of_dust(const Raster& pixels, Polarity polarity, const Rect& area,
                   std::span<const float> weights, const Observer& observe = nullptr);

}  // namespace edgewise::dust
