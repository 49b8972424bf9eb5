// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds all of one texture in a photo: from a patch of it, or from a model.
#pragma once

#include "region/model.h"
#include "region/outline.h"

namespace edgewise::region {

// What the user has marked, at the size of the study copy, each from 0 to 1.
struct Marks {
  explicit Marks(const Rect& area) : patch(area, 1, 0), white(area, 1, 0), black(area, 1, 0) {}

  Map patch;
  Map white;  // strokes that add
  Map black;  // strokes that take away
};

// Reduces a mask for Marks. All of it outside `within` counts as 0.
Map read_patch(const Image& mask, const Rect& within, const ParallelFor& parallel_for);

class Finder {
 public:
  // Throws if nothing visible is marked. `cohesion` is 1, or higher for a less spotty region.
  Finder(const StudyCopy& copy, const Marks& marks, float cohesion,
         const ParallelFor& parallel_for);

  // Something must be visible. The strokes of `corrections`, if given, have the last word.
  Finder(const StudyCopy& copy, const Model& model, const Marks* corrections,
         const ParallelFor& parallel_for);

  // How many of the image's pixels lie along one of the model's photo.
  [[nodiscard]] double zoom() const { return zoom_; }

  // Both are 0 or 1, at the size of the overview.
  [[nodiscard]] Map region(double tolerance) const;
  [[nodiscard]] Map added() const;

  [[nodiscard]] Outline outline(const Image& image, double tolerance) const;

  // It has no grain yet.
  [[nodiscard]] Model model() const;

 private:
  void apply_strokes(const Marks& marks);

  const StudyCopy& copy_;
  ParallelFor parallel_for_;
  double zoom_ = 1;
  Overview overview_;
  Looks looks_;
  Plane<Rank> ranks_;
};

}  // namespace edgewise::region
