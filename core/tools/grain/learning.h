// SPDX-License-Identifier: LGPL-3.0-or-later
// From what the user has marked to a model, or to a selection.
#pragma once

#include "tools/region/finder.h"

namespace edgewise::grain {

// A texture in one photo.
struct Texture {
  [[nodiscard]] region::Model model() const;

  region::Finder finder;
  region::Grain grain;
};

// `photo` may have any region. Throws if the marks show no texture.
Texture learn(const region::Finder& photo, const Marks& marks, const ParallelFor& parallel_for);

// Something must be visible.
Texture find_again(const StudyCopy& copy, const region::Model& model,
                   const ParallelFor& parallel_for);

// The grain stays. So does the region, away from the strokes that differ, unless a white one was
// erased: nothing says any more what that had brought in.
Texture corrected(const Texture& texture, const Marks& before, const Marks& now,
                  const ParallelFor& parallel_for);

// A patch for a texture that came without marks: the deepest part of its region, on the study copy.
Map patch_within(const Texture& texture);

// Whether the patch is all of the picture, and so says nothing about which texture is meant.
bool marks_everything(const StudyCopy& copy, const Marks& marks);

// A radius of 10 suits most textures, and 0 follows the measured grain.
region::Finder find_texture(const StudyCopy& copy, const Marks& marks, int radius,
                            const ParallelFor& parallel_for);

// Selecting has a tolerance from 0 to 1 whose usual value is 0.16, where the finder's is 0.5.
double finders_tolerance(double tolerance);

// `sample` is a mask with the photo's bounds. Throws if it is empty.
region::Outline select_texture(const Image& photo, const Image& sample, int radius,
                               double tolerance, const Host& host);

}  // namespace edgewise::grain
