// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds all of one texture in a photo: from marks on it, or from a model.
#pragma once

#include <memory>

#include "ops/marks/marks.h"
#include "tools/region/model.h"
#include "tools/region/outline.h"

namespace edgewise::region {

// A photo with a region in it. Copies are cheap and share what is known of the photo, so only one
// thread may use them at a time. The study copy must outlive them all.
class Finder {
 public:
  // The region is empty. Throws if nothing is visible.
  Finder(const StudyCopy& copy, const ParallelFor& parallel_for);

  // Something must be visible. The region is empty if the photo does not hold the model's texture.
  Finder(const StudyCopy& copy, const Model& model, const ParallelFor& parallel_for);

  // Does the part of marked() and corrected() that needs no marks, so that they take less time.
  void prepare(const ParallelFor& parallel_for) const;

  // The region of the patch and the white strokes, in place of the present one. Black strokes are
  // then a correction. `cohesion` is 1, or higher for a less spotty region. Throws if nothing
  // visible is marked.
  [[nodiscard]] Finder marked(const Marks& marks, float cohesion,
                              const ParallelFor& parallel_for) const;

  // Changes the region only where it hangs together with strokes that differ from `before`. Without
  // a patch or a white stroke, a black one takes away just what it covers.
  [[nodiscard]] Finder corrected(const Marks& before, const Marks& now, float cohesion,
                                 const ParallelFor& parallel_for) const;

  // Where `excluded`, of the overview's size, is 1, only what a stroke has added stays.
  [[nodiscard]] Finder excluding(const Map& excluded) const;

  [[nodiscard]] const StudyCopy& copy() const;
  // How many of the image's pixels lie along one of the model's photo.
  [[nodiscard]] double zoom() const { return zoom_; }
  [[nodiscard]] bool is_other_photo() const { return is_other_photo_; }  // than the model's
  [[nodiscard]] bool is_empty(double tolerance) const;

  // Both are 0 or 1, at the size of the overview.
  [[nodiscard]] Map region(double tolerance) const;
  [[nodiscard]] Map added() const;

  // The image may also be a smaller copy of the photo. `copy` is its own.
  [[nodiscard]] Outline outline(const Image& image, const StudyCopy& copy, double tolerance,
                                const ParallelFor& parallel_for) const;

  // It has no grain yet. Throws if the region is empty.
  [[nodiscard]] Model model() const;

 private:
  struct Photo;

  [[nodiscard]] Finder with(Plane<Rank> ranks) const;

  std::shared_ptr<Photo> photo_;
  std::shared_ptr<const Plane<Rank>> ranks_;
  double zoom_ = 1;
  bool is_other_photo_ = false;
};

}  // namespace edgewise::region
