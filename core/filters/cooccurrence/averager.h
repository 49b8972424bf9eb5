// SPDX-License-Identifier: LGPL-3.0-or-later
// One pass of equation 11: each pixel becomes the mean of its window, where a neighbour counts by
// its distance, its weight, and the affinity of its label to the pixel's.
#pragma once

#include <memory>

#include "filters/cooccurrence/labeller.h"
#include "filters/cooccurrence/model.h"
#include "image/host.h"
#include "image/pixels.h"

namespace edgewise::cooccurrence {

// All planes cover the same area, and both sets of colours are premultiplied by the weight.
// Whatever lies outside the planes counts as outside the image.
struct Pass {
  const Guide& guide;
  const ColorPlanes& from;
  ColorPlanes& to;
};

class Averager {
 public:
  Averager() = default;
  Averager(const Averager&) = delete;
  Averager& operator=(const Averager&) = delete;
  virtual ~Averager() = default;

  // How far around `area` a pass reads.
  [[nodiscard]] virtual int reach() const = 0;

  // Fills `area` of `pass.to`, and may overwrite other pixels of the same rows.
  void run(const Pass& pass, const Rect& area, const ParallelFor& parallel_for) const;

 private:
  [[nodiscard]] virtual int tile_side() const = 0;
  virtual void run_tile(const Pass& pass, const Rect& tile) const = 0;
};

inline constexpr int kMaxExactRadius = 15;
// From here on the grid is the faster, and within 50 dB on dense texture.
inline constexpr int kLeastGridRadius = 8;

// Exact, at a cost that grows with the radius.
std::unique_ptr<Averager> make_window_averager(const Matrix& affinity, int radius);
// Approximate, at a cost that does not. `colors` is the number of planes that it will be given.
std::unique_ptr<Averager> make_grid_averager(const Matrix& affinity, int radius, int colors);
// The one that suits the radius.
std::unique_ptr<Averager> make_averager(const Matrix& affinity, int radius, int colors,
                                        bool prefers_grid);

// The end of both methods: holds the weighted sums of a tile's row, each followed by the sum of
// its weights, and divides them.
class RowSums {
 public:
  RowSums(const Pass& pass, const Rect& tile);

  [[nodiscard]] float* at(int x) { return sums_.at(x, 0); }
  void finish_row(int y) const;

 private:
  const Pass& pass_;
  Plane<float> sums_;
};

}  // namespace edgewise::cooccurrence
