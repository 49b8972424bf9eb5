// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <memory>

#include "filters/cooccurrence/averager.h"
#include "filters/cooccurrence/labeller.h"
#include "filters/cooccurrence/model.h"
#include "filters/cooccurrence/weights.h"
#include "image/host.h"
#include "image/image.h"

namespace edgewise::cooccurrence {

struct Settings {
  int radius = 0;
  int iterations = 0;
  double softness = 0;
  double selectivity = 0;
  bool prefers_grid = false;  // also for some radii that could be exact
};

// Above a megapixel, learning samples and so the result is no longer exact anyway. The grid's cost
// grows with the clusters. It does not suit a model of another image: where the palette misses the
// colours, it is only within 39 dB at these radii.
constexpr bool suits_grid(const Rect& image, int clusters) {
  return image.pixels() > 1 << 20 && clusters <= 64;
}

// How far from a pixel the input can affect it. `model` may be null if it has no selection.
int reach(const Settings& settings, const Model* model);

// The paper's iterative filter: the labels and the weights stay fixed over the iterations.
class Smoother {
 public:
  Smoother(const Model& model, const Settings& settings, ImageFormat format);

  // Writes `area` of `output`. A pixel's result does not depend on the area.
  void run(const Image& input, Image& output, const Rect& area,
           const ParallelFor& parallel_for) const;

 private:
  class Job;

  ImageFormat format_;
  int iterations_;
  int reach_;
  Weights weights_;
  Labeller labeller_;
  std::unique_ptr<Averager> color_averager_;
  std::unique_ptr<Averager> gate_averager_;
};

}  // namespace edgewise::cooccurrence
