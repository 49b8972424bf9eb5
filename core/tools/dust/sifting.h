// SPDX-License-Identifier: LGPL-3.0-or-later
// Which of the marks that a search has found are dust, and which are picture.
#pragma once

#include "tools/dust/search.h"

namespace edgewise::dust {

// Of the score of a mark that seems to be picture. A high sensitivity still takes it.
inline constexpr float kDoubted = 0.3F;

// A small copy, for what lies around a mark.
struct Overview {
  Overview(const Image& image, const ParallelFor& parallel_for);

  [[nodiscard]] const Map& brightness() const { return pixels.color[pixels.color.count / 2]; }

  int reduction;
  Raster pixels;
};

// `image` and `scores` are `factor` times smaller than the overview's image.
void spare_picture(const Image& image, Scores& scores, bool are_shapes, const Overview& overview,
                   int factor, const ParallelFor& parallel_for);

void forget_wider_than(double size, Scores& scores);
// In a reduced copy they are the joints of planks and the like, and no scratches.
void forget_straight_lines(Scores& scores);

// The shape finder leaves the middle of a crowd of glints alone, so only the classifier's marks
// show that those at its rim belong to it.
void doubt_crowds(Scores& coarse, int factor, Scores& fine);

// What a reduced copy adds, if no size is given: sure specks that the full copy has not wholly
// found. The shape finder takes a round one on a dark ground for a catchlight. Unless specks too
// wide for the last copy lie all over the sheet, they must be on a calm ground. Gives whether they
// do.
bool keep_plain_specks(const Image& image, Scores& coarse, int factor, const Scores& fine,
                       bool has_dust, const Overview& overview, const ParallelFor& parallel_for);

}  // namespace edgewise::dust
