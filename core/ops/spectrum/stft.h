// SPDX-License-Identifier: LGPL-3.0-or-later
// The short-time Fourier transform of a map, in square windows that overlap by half.
#pragma once

#include <vector>

#include "image/raster.h"

namespace edgewise {

// In cycles for each pixel.
struct Frequency {
  double x = 0;
  double y = 0;
};

// The vertical frequencies lie at half steps, so a real window has exactly bins() complex values,
// and none is special. White noise has its own variance as the mean power of each.
class Stft {
 public:
  // Both are powers of two, from 16 up. Only the lowest `columns` frequencies across are kept, and
  // half as many down. So fewer than `side` make it a low-pass filter, and cheaper.
  Stft(int side, int columns);
  explicit Stft(int side) : Stft(side, side) {}

  [[nodiscard]] int side() const { return side_; }
  [[nodiscard]] int step() const { return side_ / 2; }
  [[nodiscard]] int rows() const { return columns_ / 2; }
  [[nodiscard]] int bins() const { return columns_ * rows(); }
  // Bin (column, row) is number column * rows() + row. The columns wrap around.
  [[nodiscard]] Frequency frequency_of(int bin) const;

  // The pixels of the windows that hold any of `area`. Windows start at multiples of step().
  [[nodiscard]] static constexpr Rect windows_over(const Rect& area, int side) {
    const int step = side / 2;
    return Rect::between((area.x & -step) - step, (area.y & -step) - step,
                         ((area.right() - 1) & -step) + side, ((area.bottom() - 1) & -step) + side);
  }

  // `strip` is side() tall and a whole number of steps wide. Each of its windows gets a row of
  // `spectra`, with the real parts and then the imaginary ones.
  void analyze(const Map& map, const Rect& strip, Plane<float>& spectra) const;
  // Adds the windows to what `map` has of the strip. Four windows together give a pixel back.
  void add_synthesis(const Plane<float>& spectra, const Rect& strip, Map& map) const;

  struct Tables {
    int rows = 0;
    std::vector<float> taper;
    std::vector<float> cosines;
    std::vector<float> sines;
    std::vector<int> reversed;   // each index, with its bits in reverse order
    std::vector<float> forward;  // the vertical transform as a matrix, with the taper in it
    std::vector<float> backward;
  };

 private:
  int side_;
  int columns_;
  Tables tables_;
};

}  // namespace edgewise
