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
  // The share that it fills of a bar with its length and width: 1 if straight, and less if bent.
  [[nodiscard]] double straightness() const;
  [[nodiscard]] bool is_curled() const;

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

bool lies_on_calm_ground(const Mark& mark, const Map& brightness, double scale);

// As an underline, a seam between boards or the horizon is. A scratch that lies so must be traced.
void find_ruled_lines(std::span<Mark> marks);

// On a small print a tooth or a button is as large as a flake of dust. So a mark that is thick for
// its sheet must lie on a calm ground.
void find_large_details(std::span<Mark> marks, const Map& brightness, double scale);

// They come in pairs of one size, side by side, each in a dark spot with like surroundings.
void find_catchlights(std::span<Mark> marks, const Map& brightness, double scale);

}  // namespace edgewise::dust
