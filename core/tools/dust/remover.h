// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds specks, fibres and thin scratches, and fills only those.
#pragma once

#include "tools/dust/filling.h"
#include "tools/dust/sifting.h"

namespace edgewise::dust {

// The largest size that gives the same result.
constexpr double size_in_steps(double size) {
  double step = kWidestMark;
  while (step < size) {
    step *= 2;
  }
  return size > 0 ? step : 0;
}

struct Settings {
  float sensitivity = 0.5F;  // from 0 to 1
  bool shows_mask = false;
};

class Remover {
 public:
  static constexpr int kLargestSize = 80;
  static constexpr int kReach = fill_reach(kLargestSize);

  // Reads all of the image. No setting makes it do that again.
  Remover(const Image& image, const Search& search, const ParallelFor& parallel_for,
          std::span<const float> weights = fitted_weights(),
          std::span<const int16_t> shape_weights = ShapeFinder::fitted_weights());

  [[nodiscard]] bool found_nothing(float sensitivity) const;
  void run(const Image& input, Image& output, const Rect& area, const Settings& settings,
           const ParallelFor& parallel_for) const;

 private:
  struct Level {
    int factor;  // of the reduced copy in which they were found
    Scores scores;
  };

  void add_wide_marks(const Image& image, const Search& search, const Scores& hints,
                      const Overview& overview, std::span<const float> weights,
                      const ParallelFor& parallel_for);
  [[nodiscard]] Map marks_in(const Rect& area, float sensitivity) const;

  std::vector<Level> levels_;
  uint8_t highest_ = 0;
};

}  // namespace edgewise::dust
