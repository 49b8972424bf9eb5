// SPDX-License-Identifier: LGPL-3.0-or-later
// Counts how often clusters lie near each other: equations 8 and 12. Only pixels inside the image
// count, each by its alpha, and a pixel pairs with itself too.
#pragma once

#include "filters/cooccurrence/labeller.h"
#include "filters/cooccurrence/model.h"
#include "image/host.h"
#include "ops/palette/sampling.h"

namespace edgewise::cooccurrence {

struct CountingJob {
  const Image& image;
  const Tiles& tiles;  // must hold every visible pixel
  const Labeller& labeller;
  int radius;
};

// Both give counts that sum to 1, or all zeros if they met no visible pixel, and the same counts
// on any number of threads.
Counts count_every_pair(const CountingJob& job, const ParallelFor& parallel_for);
Counts count_sampled_pairs(const CountingJob& job, const ParallelFor& parallel_for);

// Takes every pair up to a megapixel, unless the window is large.
Counts count_pairs(const CountingJob& job, const ParallelFor& parallel_for);

}  // namespace edgewise::cooccurrence
