// SPDX-License-Identifier: LGPL-3.0-or-later
// What is measured of the texture that lies over an image.
#pragma once

#include "tools/lift/separation.h"
#include "tools/lift/spectra.h"

namespace edgewise::lift {

struct Texture {
  // `model` may be null.
  Texture(const Image& image, Pattern found, const Model* model, const ParallelFor& parallel_for);

  // Those of the windows that fit into `area` and can be measured.
  [[nodiscard]] std::vector<WindowPower> windows_in(const Image& image, const Rect& area) const;

  Pattern pattern;
  Separation separation;
  std::optional<Spectra> spectra;  // of what the pattern leaves; none if the image is too small
  std::vector<float> variances;    // of the brightness, in each window that was measured
  // If the picture is in every window, as on a page of text, a cell with more slope energy than
  // this is left out of the measure. Otherwise it is 0.
  float most_energy = 0;
};

// A screen that is too coarse is lifted from a copy that is this many times smaller.
int reduction_of(const Pattern& pattern);
Pattern on_reduced_copy(Pattern pattern, int factor);

// The first three octaves of the brightness. The last has shading in it.
inline float variance_of(const Bands& bands) { return bands[0][0] + bands[0][1] + bands[0][2]; }

}  // namespace edgewise::lift
