// SPDX-License-Identifier: LGPL-3.0-or-later
// The texture filter of S. Reich, A. Abramov, J. Papon, F. Wörgötter and B. Dellen, "A novel
// real-time edge-preserving smoothing filter". Every window that holds only texture pulls its
// pixels towards its mean colour. Equation numbers in this folder are that paper's.
#pragma once

#include <array>
#include <span>

#include "image/host.h"
#include "image/pixels.h"
#include "image/tiling.h"

namespace edgewise::texture {

inline constexpr int kBlurRadius = 2;

// One run of the filter. Its values are on the scale of the pixels, not the paper's 0 to 255.
struct Run {
  int width;  // of a window
  int height;
  float threshold;                          // τ
  float own_weight;                         // the 1 in the paper's 1 + Ω
  std::array<float, kBlurRadius + 1> blur;  // the Gaussian's taps, from the middle outwards

  // The windows that cover `area`, by their top left pixels.
  [[nodiscard]] Rect windows(const Rect& area) const {
    return Rect::between(area.x - width + 1, area.y - height + 1, area.right(), area.bottom());
  }
  // The pixels of those windows.
  [[nodiscard]] Rect covered(const Rect& area) const {
    return Rect::between(area.x - width + 1, area.y - height + 1, area.right() + width - 1,
                         area.bottom() + height - 1);
  }
  [[nodiscard]] Rect needed(const Rect& area) const { return covered(area).grown(kBlurRadius); }
};

// Does the arithmetic, on the processor or on another device. All means are weighted, a window
// counts by the mean weight of its pixels, and a pixel's own colour by its own weight.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  [[nodiscard]] virtual BlockLimits limits(int /*window_pixels*/) const { return {}; }

  // Does both runs, and leaves the result in `area` of `color`. There is no border: the planes hold
  // runs[0].needed(runs[1].needed(area)).
  virtual void smooth(const std::array<Run, 2>& runs, const Rect& area, const Plane<float>& weight,
                      ColorPlanes& color, const ParallelFor& parallel_for) const = 0;
};

const Engine& cpu_engine();

}  // namespace edgewise::texture
