// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>
#include <array>
#include <vector>

#include "filters/bilateral/pass.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/bilateral/cells.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "filters/bilateral/weight-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using bilateral::Pass;

constexpr int kMaxGaussians = 8;
// A group of colours is split while it spreads more than this part of the range sigma.
constexpr float kTolerableSpread = 0.35F;
// Pixels are filtered in squares, which fill whole vectors and lie in one cell.
constexpr int kPatchSide = 4;
constexpr int kPatchPixels = kPatchSide * kPatchSide;

int divide_down(int value, int step) {
  return value >= 0 ? value / step : -divide_up(-value, step);
}

// The steps of the grid that `area` touches.
Rect in_steps(const Rect& area, int step) {
  return Rect::between(divide_down(area.x, step), divide_down(area.y, step),
                       divide_up(area.right(), step), divide_up(area.bottom(), step));
}

template <int kColors>
struct Group {
  float mass;
  std::array<float, kColors> mean;
  std::array<float, kColors> variance;
};

// Splits a cell's colours again and again, at the mean of the group and channel that spread most.
template <int kColors>
class Splitter {
 public:
  Splitter(const Pass& pass, int side)
      : pass_(pass), side_(side), rows_({0, 0, side * side, kColors + 2}) {}

  std::span<const Group<kColors>> split_cell(int left, int top) {
    for (int c = 0; c <= kColors; ++c) {
      for (int y = 0; y < side_; ++y) {
        read_clamped(c < kColors ? pass_.lab[c] : pass_.weight, pass_.valid, left, top + y, side_,
                     rows_.at(y * side_, c));
      }
    }
    std::fill_n(rows_.row(kLabel), side_ * side_, 0.0F);
    std::array<float, kColors> first{};
    for (int c = 0; c < kColors; ++c) {
      first[c] = *rows_.row(c);
    }
    groups_[0] = measure(0, first);
    int count = groups_[0].mass > 0 ? 1 : 0;
    while (count < kMaxGaussians && split_widest(count)) {
      ++count;
    }
    return std::span(groups_).first(count);
  }

 private:
  static constexpr int kWeight = kColors;
  static constexpr int kLabel = kColors + 1;

  bool split_widest(int count) {
    const auto tolerable = static_cast<float>(kTolerableSpread * pass_.range_sigma);
    float worst = 0;
    int widest = 0;
    int channel = 0;
    for (int i = 0; i < count; ++i) {
      for (int c = 0; c < kColors; ++c) {
        const float excess = groups_[i].mass * (groups_[i].variance[c] - tolerable * tolerable);
        widest = excess > worst ? i : widest;
        channel = excess > worst ? c : channel;
        worst = std::max(worst, excess);
      }
    }
    if (worst <= 0) {
      return false;
    }
    const std::array<float, kColors> mean = groups_[widest].mean;
    float* labels = rows_.row(kLabel);
    const float* values = rows_.row(channel);
    for (int i = 0, end = side_ * side_; i < end; i += kLanes) {
      const auto moves = hn::And(load(labels + i) == splat(static_cast<float>(widest)),
                                 load(values + i) > splat(mean[channel]));
      store(hn::IfThenElse(moves, splat(static_cast<float>(count)), load(labels + i)), labels + i);
    }
    groups_[widest] = measure(widest, mean);
    groups_[count] = measure(count, mean);
    return true;
  }

  // Sums relative to a colour `nearby`, which keeps the digits of the variance.
  [[nodiscard]] HWY_INLINE Group<kColors> measure(int label,
                                                  const std::array<float, kColors>& nearby) const {
    Floats mass = splat(0);
    Floats sums[kColors];
    Floats squares[kColors];
    for (int c = 0; c < kColors; ++c) {
      sums[c] = squares[c] = splat(0);
    }
    for (int i = 0, end = side_ * side_; i < end; i += kLanes) {
      const Floats weight = hn::IfThenElseZero(
          load(rows_, i, kLabel) == splat(static_cast<float>(label)), load(rows_, i, kWeight));
      mass = mass + weight;
      for (int c = 0; c < kColors; ++c) {
        const Floats difference = load(rows_, i, c) - splat(nearby[c]);
        sums[c] = hn::MulAdd(weight, difference, sums[c]);
        squares[c] = hn::MulAdd(weight * difference, difference, squares[c]);
      }
    }
    Group<kColors> group{sum_of_lanes(mass), {}, {}};
    const float inverse = group.mass > 0 ? 1 / group.mass : 0;
    for (int c = 0; c < kColors; ++c) {
      const float shift = sum_of_lanes(sums[c]) * inverse;
      group.mean[c] = nearby[c] + shift;
      group.variance[c] = std::max(0.0F, sum_of_lanes(squares[c]) * inverse - shift * shift);
    }
    return group;
  }

  const Pass& pass_;
  int side_;
  Plane<float> rows_;  // the cell's colours, weights and labels
  std::array<Group<kColors>, kMaxGaussians> groups_{};
};

// The product of a group's Gaussian and the range kernel is a Gaussian again. Its area is the
// group's weight, and its mean lies `pull` of the way from the pixel's colour to the group's.
template <int kColors>
struct Gaussian {
  float log_height;
  std::array<float, kColors> mean;
  std::array<float, kColors> pull;
};

template <int kColors>
class Cells {
 public:
  explicit Cells(const Pass& pass)
      : pass_(pass),
        radius_(bilateral::window_radius(pass.spatial_sigma)),
        side_(bilateral::cell_side(pass.spatial_sigma)),
        scale_(color_scale(pass.range_sigma)),
        patches_(in_steps(pass.area, kPatchSide)),
        cells_(in_steps(pass.area.grown(radius_), side_)),
        first_offset_(-round_up(radius_, kPatchSide)) {
    tabulate_nearness();
  }

  void run(const ParallelFor& parallel_for) {
    const Rect grid = cells_.area();
    parallel_for(grid.height, [&](int row) HWY_ATTR {
      Splitter<kColors> splitter(pass_, side_);
      for (int x = grid.x; x < grid.right(); ++x) {
        describe(splitter.split_cell(x * side_, (grid.y + row) * side_),
                 *cells_.at(x, grid.y + row));
      }
    });
    parallel_for(patches_.height,
                 [&](int row) HWY_ATTR { filter_patches((patches_.y + row) * kPatchSide); });
  }

 private:
  struct Cell {
    int count;
    std::array<Gaussian<kColors>, kMaxGaussians> gaussians;
  };
  using Patch = std::array<float, kPatchPixels>;

  // For each offset of a patch from a cell: the spatial kernel's mean over the cell, as a
  // logarithm.
  void tabulate_nearness() {
    for (int offset = first_offset_; offset < side_ + radius_; offset += kPatchSide) {
      std::array<float, kPatchSide> logarithms{};
      for (int i = 0; i < kPatchSide; ++i) {
        double sum = 1e-40;
        for (int d = std::max(-radius_, -offset - i);
             d <= std::min(radius_, side_ - 1 - offset - i); ++d) {
          sum += std::exp(-d * d / (2 * pass_.spatial_sigma * pass_.spatial_sigma));
        }
        logarithms[i] = static_cast<float>(kBitsPerNat * std::log(sum / side_));
      }
      across_.emplace_back();
      down_.emplace_back();
      for (int i = 0; i < kPatchPixels; ++i) {
        across_.back()[i] = logarithms[i % kPatchSide];
        down_.back()[i] = logarithms[i / kPatchSide];
      }
    }
  }

  void describe(std::span<const Group<kColors>> groups, Cell& cell) const {
    const auto range_variance = static_cast<float>(pass_.range_sigma * pass_.range_sigma);
    cell.count = 0;
    for (const Group<kColors>& group : groups) {
      Gaussian<kColors>& gaussian = cell.gaussians[cell.count];
      float squared_height = group.mass * group.mass;
      for (int c = 0; c < kColors; ++c) {
        gaussian.mean[c] = group.mean[c] * scale_;
        gaussian.pull[c] = range_variance / (range_variance + group.variance[c]);
        squared_height *= gaussian.pull[c];
      }
      if (squared_height > 0) {
        gaussian.log_height =
            kLogOfOne + static_cast<float>(kBitsPerOctave / 2) * std::log2(squared_height);
        ++cell.count;
      }
    }
  }

  void filter_patches(int top) const {
    const Rect strip{patches_.x * kPatchSide, top, patches_.width * kPatchSide, kPatchSide};
    ColorPlanes pixels(strip, kColors);
    for (int c = 0; c < kColors; ++c) {
      for (int y = top; y < strip.bottom(); ++y) {
        read_clamped(pass_.lab[c], pass_.valid, strip.x, y, strip.width, pixels[c].row(y));
      }
    }
    for (int left = strip.x; left < strip.right(); left += kPatchSide) {
      std::array<Patch, kColors> patch{};
      for (int i = 0; i < kColors * kPatchSide; ++i) {
        std::copy_n(pixels[i / kPatchSide].at(left, top + i % kPatchSide), kPatchSide,
                    &patch[i / kPatchSide][i % kPatchSide * kPatchSide]);
      }
      for (int lane = 0; lane < kPatchPixels; lane += kLanes) {
        filter_lanes({left, top, kPatchSide, kPatchSide}, lane, patch);
      }
      for (int i = 0; i < kColors * kPatchSide; ++i) {
        std::copy_n(&patch[i / kPatchSide][i % kPatchSide * kPatchSide], kPatchSide,
                    pixels[i / kPatchSide].at(left, top + i % kPatchSide));
      }
    }
    const Rect wanted = strip.within(pass_.area);
    for (int c = 0; c < kColors; ++c) {
      for (int y = wanted.y; y < wanted.bottom(); ++y) {
        std::copy_n(pixels[c].at(wanted.x, y), wanted.width, pass_.result[c].at(wanted.x, y));
      }
    }
  }

  HWY_INLINE void filter_lanes(const Rect& where, int lane,
                               std::array<Patch, kColors>& patch) const {
    Floats own[kColors];
    Floats sums[kColors];
    for (int c = 0; c < kColors; ++c) {
      own[c] = load(&patch[c][lane]) * splat(scale_);
      sums[c] = splat(0);
    }
    Floats total = splat(0.5F);  // keeps a pixel that is unlike every group as it is
    const Rect near = in_steps(where.grown(radius_), side_).within(cells_.area());
    for (int y = near.y; y < near.bottom(); ++y) {
      const Floats down = load(&down_[(where.y - y * side_ - first_offset_) / kPatchSide][lane]);
      for (int x = near.x; x < near.right(); ++x) {
        const Floats nearness =
            down + load(&across_[(where.x - x * side_ - first_offset_) / kPatchSide][lane]);
        const Cell& cell = *cells_.at(x, y);
        for (const Gaussian<kColors>& gaussian : std::span(cell.gaussians).first(cell.count)) {
          Floats logarithm = nearness + splat(gaussian.log_height);
          Floats steps[kColors];
          for (int c = 0; c < kColors; ++c) {
            const Floats difference = splat(gaussian.mean[c]) - own[c];
            steps[c] = difference * splat(gaussian.pull[c]);
            logarithm = hn::NegMulAdd(steps[c], difference, logarithm);
          }
          const Floats weight = to_weight(logarithm);
          total = total + weight;
          for (int c = 0; c < kColors; ++c) {
            sums[c] = hn::MulAdd(weight, steps[c], sums[c]);
          }
        }
      }
    }
    const Floats factor = splat(1 / scale_) / total;
    for (int c = 0; c < kColors; ++c) {
      store(hn::MulAdd(sums[c], factor, load(&patch[c][lane])), &patch[c][lane]);
    }
  }

  const Pass& pass_;
  int radius_;
  int side_;
  float scale_;
  Rect patches_;
  Plane<Cell> cells_;
  int first_offset_;
  std::vector<Patch> across_;
  std::vector<Patch> down_;
};

void sum_any_cells(const Pass& pass, const ParallelFor& parallel_for) {
  if (pass.lab.count == 1) {
    Cells<1>(pass).run(parallel_for);
  } else {
    Cells<3>(pass).run(parallel_for);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(sum_any_cells);

int bilateral::cell_side(double spatial_sigma) {
  return 4 * std::max(1, static_cast<int>(std::lround(spatial_sigma / 4)));
}

void bilateral::sum_cells(const Pass& pass, const ParallelFor& parallel_for) {
  HWY_DYNAMIC_DISPATCH(sum_any_cells)(pass, parallel_for);
}

}  // namespace edgewise
#endif
