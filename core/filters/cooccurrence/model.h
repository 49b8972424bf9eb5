// SPDX-License-Identifier: LGPL-3.0-or-later
// The co-occurrence filter of R. Jevnisek and S. Avidan, "Co-occurrence Filter", CVPR 2017.
// Equation numbers in this folder are that paper's.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "image/color_space.h"
#include "ops/palette/palette.h"

namespace edgewise::cooccurrence {

// A value for every pair of clusters.
class Matrix {
 public:
  explicit Matrix(int size = 0) : size_(size), values_(static_cast<size_t>(size) * size) {}

  [[nodiscard]] int size() const { return size_; }
  double& operator()(int a, int b) { return values_[index(a, b)]; }
  double operator()(int a, int b) const { return values_[index(a, b)]; }
  std::vector<double>& values() { return values_; }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }

  bool operator==(const Matrix&) const = default;

 private:
  [[nodiscard]] size_t index(int a, int b) const { return static_cast<size_t>(a) * size_ + b; }

  int size_;
  std::vector<double> values_;
};

// Counts with hard assignment. Once learned, each is scaled to a sum of 1.
struct Counts {
  explicit Counts(int clusters = 0) : shares(clusters), pairs(clusters) {}

  std::vector<double> shares;  // h, equation 8
  Matrix pairs;                // C, equation 12; symmetric

  bool operator==(const Counts&) const = default;
};

// Left, top, right and bottom, as parts of the image's size.
using Place = std::array<float, 4>;

// All that is learned from an image. Softness and selectivity come in only when it is used.
struct Model {
  Palette palette;
  Counts image;
  std::optional<Counts> selection = std::nullopt;
  // If the selection is a subject: all the rest, and where the subject was.
  std::optional<Counts> background = std::nullopt;
  std::optional<Place> place = std::nullopt;

  bool operator==(const Model&) const = default;
};

}  // namespace edgewise::cooccurrence
