// SPDX-License-Identifier: LGPL-3.0-or-later
// The pipeline of H. Winnemöller, S. Olsen and B. Gooch, "Real-Time Video Abstraction", SIGGRAPH
// 2006: flat colours by the bilateral filter, soft steps of lightness, and dark lines at edges.
#pragma once

#include <cmath>
#include <memory>

#include "filters/bilateral/smoother.h"

namespace edgewise::cartoon {

struct Settings {
  bilateral::Settings colors;
  int edge_iterations = 0;  // of the bilateral filter, before edges are found
  double edge_sigma = 0;
  double edge_sensitivity = 0;  // τ
  double edge_sharpness = 0;    // φ_e
  int levels = 0;
  double level_sharpness = 0;  // φ_q

  static constexpr double kSurroundVariance = 1.6;  // over the centre's, as the paper has it
  [[nodiscard]] double surround_sigma() const { return std::sqrt(kSurroundVariance) * edge_sigma; }
};

int reach(const Settings& settings);

// What a block is drawn from.
struct Sketch {
  ColorPlanes lab;
  Plane<float> contrast;  // the difference of Gaussians, which is below 0 on a line
};

// The block has a margin of reach(), or else is the whole image.
Sketch sketch(const LabBlock& block, const Settings& settings);

// `cover`, if given, is the share of a line's ink that a pixel gets.
void shade(const LabBlock& block, const Sketch& sketch, const Plane<float>* cover,
           const Settings& settings, Image& output);

// Writes `area` of the output.
void draw(const Image& input, Image& output, const Rect& area, const Settings& settings,
          const ParallelFor& parallel_for);

// The same picture, for a reach beyond bilateral::kMaxReachOfBlock.
std::unique_ptr<Image> draw_whole(const Image& input, const Settings& settings, const Host& host);

}  // namespace edgewise::cartoon
