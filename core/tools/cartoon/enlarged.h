// SPDX-License-Identifier: LGPL-3.0-or-later
// A cartoon that looks the same at any size of photo. The colours and the lines are found at the
// paper's size, and only shaded and inked at the photo's, so that their edges stay crisp.
#pragma once

#include "image/raster.h"
#include "tools/cartoon/cartoon.h"

namespace edgewise::cartoon {

// How many times a photo's sides are as long as those for which the paper's sizes are meant.
double natural_scale(const Rect& bounds);

class Enlarged {
 public:
  // `settings` are for the paper's size. The image's natural scale is above 1.
  Enlarged(const Image& image, const Settings& settings, const ParallelFor& parallel_for);

  // Writes `area` of the output. Only the settings of the sketch must be as before.
  void draw(const Image& image, Image& output, const Rect& area, const Settings& settings,
            const ParallelFor& parallel_for) const;

 private:
  Sketch sketch_;
  Map line_depth_;  // the lowest contrast nearby
};

}  // namespace edgewise::cartoon
