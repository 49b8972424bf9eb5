// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>

#include "filters/bilateral/pass.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/bilateral/pairs.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// These need the short names above.
#include "filters/bilateral/weight-inl.h"
#include "image/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using bilateral::Pass;

// Two pixels weigh each other alike. So the weights between two rows are found once, while summing
// for the upper row, and are used again for the lower one.
//
// A row is dealt out to the lanes in runs, so a vector holds pixels that are a run apart. Any
// neighbour is then a whole, aligned vector. A kRadius above 0 lets the compiler unroll the window.
template <int kColors, bool kOpaque, int kRadius = 0>
class Tile {
 public:
  Tile(const Pass& pass, const Rect& tile)
      : pass_(pass),
        tile_(tile),
        radius_(bilateral::window_radius(pass.spatial_sigma)),
        left_(tile.x - radius_),
        run_(round_up(std::max({divide_up(tile.width + 2 * radius_, kLanes), radius_, 4}), 2)),
        scale_(color_scale(pass.range_sigma)),
        // One more column at each end, for loads that are a lane off.
        pixels_({-radius_ - 1, 0, run_ + 2 * radius_ + 2, radius_ + 1}, kColumn, 0),
        sums_({0, 0, run_, radius_ + 1}, kColumn),
        weights_({-radius_ - 1, 0, run_ + 2 * radius_ + 2, 1}, (2 * radius_ + 1) * kLanes, 0),
        line_({left_, 0, run_ * kLanes, 1}),
        nearness_({-radius_, 0, 2 * radius_ + 1, radius_ + 1}) {
    const double falloff = kBitsPerNat / (2 * pass.spatial_sigma * pass.spatial_sigma);
    for_each_pixel(nearness_.area(), [&](int dx, int dy) {
      nearness_(dx, dy) = kLogOfOne - static_cast<float>(falloff * (dx * dx + dy * dy));
    });
  }

  void run() {
    for (int y = tile_.y - radius_; y < tile_.y; ++y) {
      take_in(y);
    }
    for (int y = tile_.y - radius_; y < tile_.bottom(); ++y) {
      take_in(y + radius_);
      for (int other = std::max(y, tile_.y); other <= y + radius_; ++other) {
        other == y ? sum_rows<true>(y, y) : sum_rows<false>(y, other);
      }
      if (y >= tile_.y) {
        finish(y);
      }
    }
  }

 private:
  // A column is a vector for each colour, and one for the weight.
  static constexpr int kWeight = kColors * kLanes;
  static constexpr int kColumn = kWeight + kLanes;

  // Pixels and sums are rings of the rows in use.
  [[nodiscard]] int slot(int y) const { return (y - tile_.y + radius_) % (radius_ + 1); }

  void take_in(int y) {
    float* row = pixels_.at(0, slot(y));
    const ptrdiff_t run = run_;
    for (int c = 0; c < kColors + (kOpaque ? 0 : 1); ++c) {
      float* line = line_.row(0);
      read_clamped(c < kColors ? pass_.lab[c] : pass_.weight, pass_.valid, left_, y, run_ * kLanes,
                   line);
      const Floats scale = splat(c < kColors ? scale_ : 1);
      for (ptrdiff_t next = 0; next < run; next += 4) {
        const ptrdiff_t i = std::min(next, run - 4);
        Floats columns[4];
        load_columns(line + i, run, columns);
        for (int k = 0; k < 4; ++k) {
          store(columns[k] * scale, row + (i + k) * kColumn + c * kLanes);
        }
      }
    }
    // Beyond the ends of a run lie those of the next lanes. The outermost lanes get zeros, which
    // meet only pixels outside the tile.
    const ptrdiff_t length = run * kColumn;
    for (int i = 0; i < radius_ * kColumn; i += kLanes) {
      const int back = -kLanes - i;
      store(hn::IfThenZeroElse(hn::FirstN(kFloats, 1), load(row + length + back - 1)), row + back);
      store(hn::IfThenElseZero(hn::FirstN(kFloats, kLanes - 1), load(row + i + 1)),
            row + length + i);
    }
    std::fill_n(sums_.row(slot(y)), sums_.area().width * kColumn, 0.0F);
  }

  template <bool kSameRow>
  void sum_rows(int y, int other) {
    sum_for_upper<kSameRow>(y, other);
    if (other < tile_.bottom()) {
      hand_weights_to_next_lanes();
      sum_for_lower<kSameRow>(y, other);
    }
  }

  [[nodiscard]] HWY_INLINE int radius() const { return kRadius > 0 ? kRadius : radius_; }
  [[nodiscard]] HWY_INLINE ptrdiff_t weight_at(ptrdiff_t column, int dx) const {
    return (column * (2 * radius() + 1) + radius() + dx) * kLanes;
  }

  // Sums the weighted differences from the pixels of the other row, or to those further right.
  template <bool kSameRow>
  HWY_NOINLINE void sum_for_upper(int y, int other) {
    const int last = radius();
    const float* nearness = nearness_.at(0, other - y);
    const float* upper = pixels_.at(0, slot(y));
    const float* lower = pixels_.at(0, slot(other));
    float* totals = sums_.at(0, slot(y));
    float* kept = weights_.at(0, 0);
    for (ptrdiff_t i = 0, run = run_; i < run; ++i) {
      Floats own[kColors];
      Floats sums[kColors + 1];
      for (int c = 0; c < kColors; ++c) {
        own[c] = load(upper + i * kColumn + c * kLanes);
      }
      for (int c = 0; c <= kColors; ++c) {
        sums[c] = load(totals + i * kColumn + c * kLanes);
      }
#pragma GCC unroll 13
      for (int dx = kSameRow ? 1 : -last; dx <= last; ++dx) {
        const float* neighbour = lower + (i + dx) * kColumn;
        Floats difference[kColors];
        Floats logarithm = splat(nearness[dx]);
        for (int c = 0; c < kColors; ++c) {
          difference[c] = own[c] - load(neighbour + c * kLanes);
          logarithm = hn::NegMulAdd(difference[c], difference[c], logarithm);
        }
        const Floats weight = to_weight(logarithm);
        store(weight, kept + weight_at(i + dx, dx));
        add(difference, weight, neighbour + kWeight, sums);
      }
      for (int c = 0; c <= kColors; ++c) {
        store(sums[c], totals + i * kColumn + c * kLanes);
      }
    }
  }

  // The weights beyond the ends of a run. What the outermost lanes get is for no pixel of the tile.
  void hand_weights_to_next_lanes() {
    float* first = weights_.at(0, 0);
    float* end = weights_.at(run_, 0);
    for (int dx = 1; dx <= radius(); ++dx) {
      for (int i = 0; i < dx; ++i) {
        store(load(end + weight_at(i, dx) - 1), first + weight_at(i, dx));
        store(load(first + weight_at(-1 - i, -dx) + 1), end + weight_at(-1 - i, -dx));
      }
    }
  }

  template <bool kSameRow>
  HWY_NOINLINE void sum_for_lower(int y, int other) {
    const int last = radius();
    const float* upper = pixels_.at(0, slot(y));
    const float* lower = pixels_.at(0, slot(other));
    float* totals = sums_.at(0, slot(other));
    const float* kept = weights_.at(0, 0);
    const int first = kSameRow ? 1 : -last;
    // Two columns at once share the loads of their neighbours.
    for (ptrdiff_t i = 0, run = run_; i < run; i += 2) {
      Floats sums[2][kColors + 1];
      for (int c = 0; c <= kColors; ++c) {
        sums[0][c] = sums[1][c] = splat(0);
      }
      const auto visit = [&](int dx, bool for_left, bool for_right) HWY_ATTR {
        const float* neighbour = upper + (i - dx) * kColumn;
        Floats color[kColors];
        for (int c = 0; c < kColors; ++c) {
          color[c] = load(neighbour + c * kLanes);
        }
        if (for_left) {
          add(color, load(kept + weight_at(i, dx)), neighbour + kWeight, sums[0]);
        }
        if (for_right) {
          add(color, load(kept + weight_at(i + 1, dx + 1)), neighbour + kWeight, sums[1]);
        }
      };
      visit(first - 1, false, true);
      // If this is unrolled, GCC puts off the additions to the end, and they wait for each other.
#pragma GCC unroll 2
      for (int dx = first; dx < last; ++dx) {
        visit(dx, true, true);
      }
      visit(last, true, false);
      for (int k = 0; k < 2; ++k) {
        for (int c = 0; c <= kColors; ++c) {
          const ptrdiff_t at = (i + k) * kColumn + c * kLanes;
          // Sums of colours become sums of differences.
          const Floats sum =
              c < kColors ? hn::MulSub(sums[k][kColors], load(lower + at), sums[k][c]) : sums[k][c];
          store(load(totals + at) + sum, totals + at);
        }
      }
    }
  }

  static HWY_INLINE void add(const Floats* values, Floats weight, const float* alpha,
                             Floats* sums) {
    if constexpr (!kOpaque) {
      weight = weight * load(alpha);
    }
    sums[kColors] = sums[kColors] + weight;
    for (int c = 0; c < kColors; ++c) {
      sums[c] = hn::MulAdd(weight, values[c], sums[c]);
    }
  }

  void finish(int y) {
    float* sums = sums_.at(0, slot(y));
    const float* pixels = pixels_.at(0, slot(y));
    const ptrdiff_t run = run_;
    for (ptrdiff_t i = 0; i < run * kColumn; i += kColumn) {
      const Floats alpha = kOpaque ? splat(1) : load(pixels + i + kWeight);
      const Floats total = load(sums + i + kWeight) + alpha;
      const Floats factor = hn::IfThenElseZero(alpha > splat(0), splat(1 / scale_) / total);
      for (int c = 0; c < kColors; ++c) {
        store(load(sums + i + c * kLanes) * factor, sums + i + c * kLanes);
      }
    }
    for (int c = 0; c < kColors; ++c) {
      float* line = line_.row(0);
      for (ptrdiff_t next = 0; next < run; next += 4) {
        const ptrdiff_t i = std::min(next, run - 4);
        Floats columns[4];
        for (int k = 0; k < 4; ++k) {
          columns[k] = load(sums + (i + k) * kColumn + c * kLanes);
        }
        store_columns(columns, line + i, run);
      }
      const float* from = pass_.lab[c].at(tile_.x, y);
      const float* change = line_.at(tile_.x, 0);
      float* to = pass_.result[c].at(tile_.x, y);
      for (int i = 0, width = tile_.width; i < width; i += kLanes) {
        store(load(from + i) - hn::IfThenElseZero(hn::FirstN(kFloats, width - i), load(change + i)),
              to + i);
      }
    }
  }

  const Pass& pass_;
  Rect tile_;
  int radius_;
  int left_;  // of the pixels that have a neighbour in the tile
  int run_;   // pixels for each lane, an even number
  float scale_;
  Plane<float> pixels_;
  Plane<float> sums_;
  Plane<float> weights_;   // for each column of the lower row, a vector for each step to it
  Plane<float> line_;      // a row in the image's order
  Plane<float> nearness_;  // the logarithm of the spatial weight
};

bool is_opaque(const Plane<float>& weight, const Rect& area) {
  for (int y = area.y; y < area.bottom(); ++y) {
    const float* row = weight.at(area.x, y);
    auto differs = hn::FirstN(kFloats, 0);
    for (int i = 0; i < area.width; i += kLanes) {
      differs =
          hn::Or(differs, hn::And(hn::FirstN(kFloats, area.width - i), load(row + i) != splat(1)));
    }
    if (!hn::AllFalse(kFloats, differs)) {
      return false;
    }
  }
  return true;
}

template <int kColors>
void sum_colors(const Pass& pass, const Rect& tile) {
  const Rect used = tile.grown(bilateral::window_radius(pass.spatial_sigma)).within(pass.valid);
  constexpr int kUsualRadius = 6;  // the default of this filter and of the cartoon
  if (!is_opaque(pass.weight, used)) {
    Tile<kColors, false>(pass, tile).run();
  } else if (bilateral::window_radius(pass.spatial_sigma) == kUsualRadius) {
    Tile<kColors, true, kUsualRadius>(pass, tile).run();
  } else {
    Tile<kColors, true>(pass, tile).run();
  }
}

void sum_tile(const Pass& pass, const Rect& tile) {
  (pass.lab.count == 1 ? sum_colors<1> : sum_colors<3>)(pass, tile);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(sum_tile);

void bilateral::sum_pairs(const Pass& pass, const ParallelFor& parallel_for) {
  for_each_vector_tile(pass.area, pass.area, kPairTileSide, parallel_for, [&](const Rect& tile) {
    HWY_DYNAMIC_DISPATCH(sum_tile)(pass, tile.within(pass.area));
  });
}

}  // namespace edgewise
#endif
