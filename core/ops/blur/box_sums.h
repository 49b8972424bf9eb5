// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "image/plane.h"

namespace edgewise {

// A piece of one image row, in several planes. It is made of whole vectors.
struct BoxRows {
  int x;
  int y;
  int width;
  float* values;
  ptrdiff_t stride;

  [[nodiscard]] float* operator[](int plane) const { return values + plane * stride; }
};

// Sums terms over the window of every pixel of a tile, and gives the sums row by row. It asks for
// terms as it goes, so one BoxSums can feed another with no image in between.
//
// Nothing is ever subtracted, as it is in a running sum. So rounding errors do not pile up along a
// row, and a huge value leaves no trace outside its own windows.
class BoxSums {
 public:
  using MakeTerms = std::function<void(const BoxRows& terms)>;

  // Where terms are asked for, from the top down. Whatever lies outside `known` counts as 0.
  static Rect source(const Rect& tile, int radius, const Rect& known) {
    return whole_vectors(tile.grown(radius).within(known), known);
  }

  // `tile` is made of whole vectors of a plane that covers `known`.
  BoxSums(int planes, int radius, const Rect& known, const Rect& tile, MakeTerms make_terms);

  // Valid until the next call.
  BoxRows next_row();

 private:
  // Groups are counted from the image's top, so a sum has the same rounding in any tile.
  [[nodiscard]] int slot_of(int y) const;
  // Takes in all rows of the first window but the last.
  void fill_window();
  // Takes in the next row of terms, and returns its place in the group.
  int advance();

  int planes_;
  int radius_;
  Rect tile_;
  Rect source_;
  MakeTerms make_terms_;
  int next_y_;

  // Down the columns, this is van Herk's method (1992). Rows come in groups as long as the window.
  // A window is the end of one group and the start of the next, and both are running totals. Row i
  // holds row i of the current group, or else the total from there to the last group's end.
  Plane<float> group_;
  Plane<float> since_start_;

  // Along a row, level 0 holds the columns' sums, and each further level sums of four neighbours
  // below. A window is a few of these, like the digits of its length in base 4.
  Plane<float> levels_;
  std::vector<const float*> digits_;

  Plane<float> sums_;
};

}  // namespace edgewise
