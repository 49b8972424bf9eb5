// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "filters/texture/engine.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/texture/cpu_engine.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using texture::kBlurRadius;
using texture::Run;

// Equation 2.
template <int kColors>
HWY_INLINE Floats distance(const Floats* a, const Floats* b) {
  if constexpr (kColors == 1) {
    return hn::Abs(hn::Sub(a[0], b[0]));
  } else {
    Floats square = splat(1e-30F);
    for (int c = 0; c < kColors; ++c) {
      const Floats difference = hn::Sub(a[c], b[c]);
      square = hn::MulAdd(difference, difference, square);
    }
#if HWY_TARGET <= HWY_AVX3
    // Only here is the divider too slow to keep up. A step of Newton's method restores all digits.
    const Floats inverse = hn::ApproximateReciprocalSqrt(square);
    const Floats root = hn::Mul(square, inverse);
    return hn::Mul(root, hn::NegMulAdd(hn::Mul(root, splat(0.5F)), inverse, splat(1.5F)));
#else
    return hn::Sqrt(square);
#endif
  }
}

// Streams down a tile, one row of windows at a time. Each distance is computed once, and serves
// both the window's test and the pixel's weight. A window size above 0 lets the compiler unroll.
template <int kColors, int kWidth = 0, int kHeight = 0>
class TileSmoother {
 public:
  TileSmoother(const Run& run, const Plane<float>& weight, const ColorPlanes& from,
               const Rect& tile)
      : run_(run),
        weight_(weight),
        from_(from),
        tile_(tile),
        windows_(run.windows(tile)),
        covered_(run.covered(tile)),
        window_rows_(run.height),
        columns_(columns_of(run.needed(tile), kChannels)),
        blurred_(columns_of(covered_, kColors * run.height)),
        means_(columns_of(windows_, kChannels)),
        closeness_(columns_of(windows_, run.width * run.height)),
        totals_(columns_of(tile, kChannels * run.height)) {
    std::fill_n(totals_.row(0), totals_.stride() * totals_.area().height, 0.0F);
  }

  void smooth_into(ColorPlanes& to) {
    for (int y = covered_.y; y < covered_.bottom(); ++y) {
      blur_row(y);
      if (const int top = y - window_height() + 1; top >= windows_.y) {
        find_means(top);
        test_windows();
        gather(top);
        if (top >= tile_.y) {
          finish_row(top, to);
        }
      }
    }
  }

 private:
  static constexpr int kChannels = kColors + 1;

  [[nodiscard]] int window_width() const { return kWidth > 0 ? kWidth : run_.width; }
  [[nodiscard]] int window_height() const { return kHeight > 0 ? kHeight : run_.height; }

  static Rect columns_of(const Rect& area, int rows) { return {area.x, 0, area.width, rows}; }

  // blurred_ and totals_ are rings of as many image rows as a window has.
  [[nodiscard]] int slot(int y) const { return (y - covered_.y) % window_height(); }

  // A row of the pixels that a blur or a window takes in.
  struct Row {
    const float* colors[kColors];
    const float* weights;
    float tap;
  };

  // Adds up tap x weight x colour, and tap x weight, down the columns from `left` on.
  HWY_INLINE void sum_columns(std::span<const Row> rows, int left, int width) {
    float* to = columns_.at(left, 0);
    const ptrdiff_t stride = columns_.stride();
    for (int x = 0; x < width; x += kLanes) {
      Floats sums[kChannels];
      for (Floats& sum : sums) {
        sum = splat(0);
      }
      for (const Row& row : rows) {
        const Floats weight = hn::Mul(load(row.weights + x), splat(row.tap));
        for (int c = 0; c < kColors; ++c) {
          sums[c] = hn::MulAdd(weight, load(row.colors[c] + x), sums[c]);
        }
        sums[kColors] = hn::Add(sums[kColors], weight);
      }
      for (int c = 0; c < kChannels; ++c) {
        store(sums[c], to + c * stride + x);
      }
    }
  }

  void blur_row(int y) {
    const Rect span = Rect{covered_.x, y, covered_.width, 1}.grown(kBlurRadius);
    std::array<Row, 2 * kBlurRadius + 1> rows{};
    for (int i = 0; i < span.height; ++i) {
      rows[i] = {{}, weight_.at(span.x, span.y + i), run_.blur[std::abs(i - kBlurRadius)]};
      for (int c = 0; c < kColors; ++c) {
        rows[i].colors[c] = from_[c].at(span.x, span.y + i);
      }
    }
    sum_columns(rows, span.x, span.width);
    const auto taps = run_.blur;
    const float* columns = columns_.at(covered_.x, 0);
    float* to = blurred_.row(slot(y) * kColors);
    const ptrdiff_t from_stride = columns_.stride();
    const ptrdiff_t to_stride = blurred_.stride();
    for (int x = 0, width = covered_.width; x < width; x += kLanes) {
      Floats sums[kChannels];
      for (int c = 0; c < kChannels; ++c) {
        const float* middle = columns + c * from_stride + x;
        sums[c] = hn::Mul(load(middle), splat(taps[0]));
        for (int i = 1; i <= kBlurRadius; ++i) {
          sums[c] =
              hn::MulAdd(hn::Add(load(middle - i), load(middle + i)), splat(taps[i]), sums[c]);
        }
      }
      const Floats scale = inverse_or_zero(sums[kColors]);
      for (int c = 0; c < kColors; ++c) {
        store(hn::Mul(sums[c], scale), to + c * to_stride + x);
      }
    }
  }

  // Equation 1. The last row of means_ gets each window's weight.
  void find_means(int top) {
    for (int i = 0; i < window_height(); ++i) {
      window_rows_[i] = {{}, weight_.at(covered_.x, top + i), 1};
      for (int c = 0; c < kColors; ++c) {
        window_rows_[i].colors[c] = blurred_.row(slot(top + i) * kColors + c);
      }
    }
    sum_columns(std::span(window_rows_).first(window_height()), covered_.x, covered_.width);
    const float* columns = columns_.at(windows_.x, 0);
    float* means = means_.row(0);
    const ptrdiff_t from_stride = columns_.stride();
    const ptrdiff_t to_stride = means_.stride();
    for (int x = 0, width = windows_.width, length = window_width(); x < width; x += kLanes) {
      Floats sums[kChannels];
      for (Floats& sum : sums) {
        sum = splat(0);
      }
      for (int i = 0; i < length; ++i) {
        for (int c = 0; c < kChannels; ++c) {
          sums[c] = hn::Add(sums[c], load(columns + c * from_stride + x + i));
        }
      }
      const Floats scale = inverse_or_zero(sums[kColors]);
      for (int c = 0; c < kChannels; ++c) {
        store(c < kColors ? hn::Mul(sums[c], scale) : sums[c], means + c * to_stride + x);
      }
    }
  }

  // Equations 3 and 4. Afterwards means_ holds each window's vote, premultiplied: 0 if it failed.
  void test_windows() {
    const Floats threshold = splat(run_.threshold);
    const Floats per_pixel = splat(1.0F / static_cast<float>(window_width() * window_height()));
    const int length = window_width();
    const std::span<const Row> rows(window_rows_.data(), window_height());
    float* means = means_.row(0);
    const ptrdiff_t mean_stride = means_.stride();
    float* first_closeness = closeness_.row(0);
    const ptrdiff_t closeness_stride = closeness_.stride();
    for (int x = 0, width = windows_.width; x < width; x += kLanes) {
      Floats mean[kColors];
      for (int c = 0; c < kColors; ++c) {
        mean[c] = load(means + c * mean_stride + x);
      }
      Floats spread = splat(0);
      float* closeness = first_closeness + x;
      for (const Row row : rows) {
#pragma GCC unroll 8
        for (ptrdiff_t i = x; i < x + length; ++i, closeness += closeness_stride) {
          Floats color[kColors];
          for (int c = 0; c < kColors; ++c) {
            color[c] = load(row.colors[c] + i);
          }
          const Floats delta = distance<kColors>(color, mean);
          spread = hn::MulAdd(delta, load(row.weights + i), spread);
          const Floats margin = hn::Max(hn::Sub(threshold, delta), splat(0));
          store(hn::Mul(margin, margin), closeness);
        }
      }
      const Floats total = load(means + kColors * mean_stride + x);
      const Floats vote =
          hn::IfThenElseZero(hn::Le(spread, hn::Mul(threshold, total)), hn::Mul(total, per_pixel));
      for (int c = 0; c < kColors; ++c) {
        store(hn::Mul(mean[c], vote), means + c * mean_stride + x);
      }
      store(vote, means + kColors * mean_stride + x);
    }
  }

  // Equations 5 and 6, from the side of the pixels.
  void gather(int top) {
    int y = std::max(top, tile_.y);
    const int bottom = std::min(top + window_height(), tile_.bottom());
    for (; y + 2 <= bottom; y += 2) {
      gather_rows<2>(top, y);
    }
    if (y < bottom) {
      gather_rows<1>(top, y);
    }
  }

  // Two rows at once share the loads of the votes.
  template <int kRows>
  HWY_INLINE void gather_rows(int top, int y) {
    const int length = window_width();
    const ptrdiff_t vote_stride = means_.stride();
    const ptrdiff_t closeness_stride = closeness_.stride();
    const ptrdiff_t total_stride = totals_.stride();
    const float* votes = means_.at(tile_.x, 0);
    const float* closeness = closeness_.at(tile_.x, (y - top) * length);
    float* totals[kRows];
    for (int row = 0; row < kRows; ++row) {
      totals[row] = totals_.row(slot(y + row) * kChannels);
    }
    for (int x = 0, width = tile_.width; x < width; x += kLanes) {
      Floats sums[kRows][kChannels];
      for (int row = 0; row < kRows; ++row) {
        for (int c = 0; c < kChannels; ++c) {
          sums[row][c] = load(totals[row] + c * total_stride + x);
        }
      }
#pragma GCC unroll 8
      for (int i = 0; i < length; ++i) {
        for (int row = 0; row < kRows; ++row) {
          const Floats factor = load(closeness + (row * length + i) * closeness_stride + x - i);
          for (int c = 0; c < kChannels; ++c) {
            sums[row][c] = hn::MulAdd(factor, load(votes + c * vote_stride + x - i), sums[row][c]);
          }
        }
      }
      for (int row = 0; row < kRows; ++row) {
        for (int c = 0; c < kChannels; ++c) {
          store(sums[row][c], totals[row] + c * total_stride + x);
        }
      }
    }
  }

  // (Φ + Θ) / (1 + Ω).
  void finish_row(int y, ColorPlanes& to) {
    const int first = slot(y) * kChannels;
    for (int x = tile_.x; x < tile_.right(); x += kLanes) {
      const Floats own = hn::Mul(load(weight_.at(x, y)), splat(run_.own_weight));
      const Floats scale = inverse_or_zero(hn::Add(own, load(totals_.at(x, first + kColors))));
      for (int c = 0; c < kColors; ++c) {
        const Floats sum = hn::MulAdd(own, load(from_[c].at(x, y)), load(totals_.at(x, first + c)));
        store(hn::Mul(sum, scale), to[c].at(x, y));
      }
    }
    std::fill_n(totals_.row(first), kChannels * totals_.stride(), 0.0F);
  }

  const Run& run_;
  const Plane<float>& weight_;
  const ColorPlanes& from_;
  Rect tile_;
  Rect windows_;
  Rect covered_;
  std::vector<Row> window_rows_;
  Plane<float> columns_;
  Plane<float> blurred_;
  Plane<float> means_;
  Plane<float> closeness_;  // (τ - δ)², in a row for each pixel of the window
  Plane<float> totals_;     // Θ and Ω
};

void smooth_tile(const Run& run, const Plane<float>& weight, const ColorPlanes& from,
                 const Rect& tile, ColorPlanes& to) {
  if (from.count == 1) {
    TileSmoother<1>(run, weight, from, tile).smooth_into(to);
  } else if (run.width == 8 && run.height == 4) {  // the two runs of the default
    TileSmoother<3, 8, 4>(run, weight, from, tile).smooth_into(to);
  } else if (run.width == 4 && run.height == 8) {
    TileSmoother<3, 4, 8>(run, weight, from, tile).smooth_into(to);
  } else {
    TileSmoother<3>(run, weight, from, tile).smooth_into(to);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(smooth_tile);
}

namespace edgewise::texture {
namespace {

constexpr int kTileSide = 320;

class CpuEngine : public Engine {
 public:
  void smooth(const std::array<Run, 2>& runs, const Rect& area, const Plane<float>& weight,
              ColorPlanes& color, const ParallelFor& parallel_for) const override {
    const auto run_over = [&](const Run& run, const Rect& part, const ColorPlanes& from,
                              ColorPlanes& to) {
      // Vectors count from the part's own edge, so only the last tile writes past it.
      for_each_vector_tile(part, part, kTileSide, parallel_for, [&](const Rect& tile) {
        HWY_DYNAMIC_DISPATCH(smooth_tile)(run, weight, from, tile.within(part), to);
      });
    };
    ColorPlanes between(runs[1].needed(area), color.count);
    run_over(runs[0], runs[1].needed(area), color, between);
    run_over(runs[1], area, between, color);
  }
};

}  // namespace

const Engine& cpu_engine() {
  static const CpuEngine kEngine;
  return kEngine;
}

}  // namespace edgewise::texture
#endif
