// SPDX-License-Identifier: LGPL-3.0-or-later
// Tells an object from a background of like colours, by the cues with which textures are found.
#pragma once

#include "ops/cues/cues.h"
#include "ops/labelling/labels.h"

namespace edgewise::scribble {

class PatternModels {
 public:
  // The results cover `area`, which is the photo's at a smaller size.
  PatternModels(const Raster& photo, const ImageFormat& format, const Rect& area,
                const ParallelFor& parallel_for);

  // The log odds for the object, as learned from the labelled pixels.
  [[nodiscard]] Map odds(const Labels& labels) const;

 private:
  CueMaps cues_;
};

}  // namespace edgewise::scribble
