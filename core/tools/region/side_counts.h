// SPDX-License-Identifier: LGPL-3.0-or-later
// Which bins occur on either side of an outline, place by place. It is the co-occurrence matrix of
// equation 6, between a bin and a side, counted in a Gaussian window around each node of a grid.
#pragma once

#include <array>
#include <span>

#include "ops/cues/histograms.h"

namespace edgewise::region {

class SideCounts {
 public:
  static constexpr int kOutside = 0;
  static constexpr int kInside = 1;

  // Node (i, j) lies on pixel (i, j) × spacing, and the nodes reach past the end of `area`.
  SideCounts(const Rect& area, int spacing, int bins);

  // `weight` is for the inside if it is positive, and else for the outside.
  void add(int x, int y, int bin, float weight) {
    const int node = nearest(y) * columns_ + nearest(x);
    sides_[weight > 0 ? kInside : kOutside][node][bin] += weight > 0 ? weight : -weight;
  }

  // Turns the counts into shares. Call it once, after the last add().
  void finish();

  [[nodiscard]] int spacing() const { return spacing_; }
  [[nodiscard]] int nearest(int pixel) const { return (pixel + spacing_ / 2) / spacing_; }
  [[nodiscard]] std::span<const float> shares(int side, int column, int row) const {
    return sides_[side][row * columns_ + column];
  }

 private:
  int spacing_;
  int columns_;
  int rows_;
  std::array<Histograms, 2> sides_;
};

}  // namespace edgewise::region
