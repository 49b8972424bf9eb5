// SPDX-License-Identifier: LGPL-3.0-or-later
// A regular pattern that lies over the picture, as a sum of waves. The sheet is not quite flat, so
// the amplitude and the phase of each are followed across it.
#pragma once

#include "ops/spectrum/demodulation.h"
#include "tools/lift/encoding.h"
#include "tools/lift/peaks.h"

namespace edgewise::lift {

class Relief {
 public:
  // Reads all of the image.
  Relief(const Image& image, const Encoding& encoding, const Pattern& pattern,
         const ParallelFor& parallel_for);

  // What it adds to the encoded brightness.
  [[nodiscard]] Map waves(const Rect& area) const;

  // One thread is thicker than the next, and a margin has none. This is the share by which the
  // waves should be stronger, if they leave `rest`, the detail of the brightness.
  [[nodiscard]] Map shortfall(const Map& waves, const Map& rest, const Rect& area) const;
  // The pixels that shortfall() reads for `area`.
  [[nodiscard]] Rect read_for(const Rect& area) const {
    return windows_of(nodes_over(area, local_spacing_), local_spacing_);
  }
  static constexpr int kWidestLocalSpacing = 16;

 private:
  std::vector<Peak> peaks_;
  int spacing_;
  int local_spacing_;
  float picture_weight_;  // it rises where a tent holds less than a period
  std::vector<Amplitudes> amplitudes_;
};

}  // namespace edgewise::lift
