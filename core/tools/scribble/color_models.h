// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <vector>

#include "filters/cooccurrence/labeller.h"
#include "ops/labelling/labels.h"

namespace edgewise::scribble {

// Gives each pixel of a raster its cluster.
cooccurrence::Guide find_clusters(const Raster& raster, const cooccurrence::Labeller& labeller,
                                  const ParallelFor& parallel_for);

// For each label, a histogram over a palette of the photo's colours.
class ColorModels {
 public:
  ColorModels(const Raster& photo, const ImageFormat& format);

  [[nodiscard]] const cooccurrence::Labeller& labeller() const { return labeller_; }

  void learn(const cooccurrence::Guide& clusters, const Labels& labels, int count);

  // Those that have pixels.
  [[nodiscard]] const std::vector<Label>& labels() const { return labels_; }

  // The chance of a label at each pixel, by its colour alone.
  [[nodiscard]] Map chances(Label label, const cooccurrence::Guide& clusters) const;

 private:
  [[nodiscard]] std::vector<float> softened(const std::vector<float>& histogram, float sigma) const;

  Palette palette_;
  cooccurrence::Labeller labeller_;
  std::vector<Label> labels_;
  std::vector<std::vector<float>> chances_;
};

}  // namespace edgewise::scribble
