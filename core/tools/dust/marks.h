// SPDX-License-Identifier: LGPL-3.0-or-later
// Marks as wholes. The classifier sees too little around a pixel to know a whisker or an eye.
#pragma once

#include <complex>

#include "tools/dust/contrast.h"

namespace edgewise::dust {

// From 1 to 255 on a mark: how sure the classifier is of that mark as a whole.
using Scores = Plane<uint8_t>;

struct Mark {
  [[nodiscard]] bool is_line() const;

  std::vector<Point> pixels;
  std::complex<double> centre;
  std::complex<double> axis;  // of length 1
  double length = 0;          // in pixels
  double elongation = 1;
  bool is_picture = false;
};

// Those that reach this score somewhere.
std::vector<Mark> marks_of(const Scores& scores, uint8_t least);

// Dust falls anywhere on a sheet. Whiskers fan out, and glints crowd in one place.
void find_whiskers(std::span<Mark> marks, const Rect& bounds);
void find_crowds(std::span<Mark> marks, const Rect& bounds);

// A short piece of a line that runs on unmarked, as a hair does. Filling it would only cut the
// line.
void find_pieces(std::span<Mark> marks, const Image& image, const Scores& scores, uint8_t least,
                 const ParallelFor& parallel_for);

// Dust falls on calm and busy places alike. If the calm ones have far fewer marks, those of the
// busy ones are the picture's own. A pixel of `brightness` is `scale` pixels of the marks wide.
void find_clutter(std::span<Mark> marks, const Map& brightness, double scale);

// Whether it curls, or is as long and as straight as no whisker, and lies on a calm ground.
bool is_fibre_or_scratch(const Mark& mark, const Map& brightness, double scale);

// They come in pairs of one size, side by side, each in a dark spot with like surroundings.
void find_catchlights(std::span<Mark> marks, const Map& brightness, double scale);

}  // namespace edgewise::dust
