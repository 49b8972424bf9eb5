// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds a regular pattern by the peaks of its spectrum. A fence or a striped shirt is in one place,
// so only what most windows of the image show counts.
#pragma once

#include <vector>

#include "ops/spectrum/stft.h"

namespace edgewise::lift {

struct Peak {
  [[nodiscard]] double period() const;
  [[nodiscard]] float variance() const { return luma + chroma; }

  Frequency frequency;
  float luma = 0;  // the variance that the wave has in the brightness, and in the colour
  float chroma = 0;
  float prominence = 0;  // its power over that of the frequencies around it
};

struct Pattern {
  std::vector<Peak> peaks;  // the strongest first; none if there is no pattern
  double period = 0;        // in pixels: the longest among the strong ones
  float deviation = 0;
  bool is_screen = false;       // dots of ink, which make the picture, and do not just lie over it
  bool may_be_picture = false;  // it repeats as few times as a keyboard or a tiled wall does
};

// `expected_period` is 0, or that of a pattern that is known to be there, and so may be fainter.
Pattern find_pattern(const Image& image, double expected_period, const ParallelFor& parallel_for);

}  // namespace edgewise::lift
