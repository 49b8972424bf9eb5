// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>

#include "bilateral/pass.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bilateral/pairs.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"
// This needs the short names above.
#include "bilateral/weight-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using bilateral::Pass;

// Two pixels weigh each other alike. So the weights between two rows are found once, while summing
// for the upper row, and are used again for the lower one. A kRadius above 0 lets the compiler
// unroll the window's rows.
template <int kColors, bool kOpaque, int kRadius = 0>
class Tile {
 public:
  Tile(const Pass& pass, const Rect& tile)
      : pass_(pass),
        tile_(tile),
        radius_(bilateral::window_radius(pass.spatial_sigma)),
        left_(tile.x - radius_),
        width_(round_up(tile.width + 2 * radius_, kLanes)),
        scale_(color_scale(pass.range_sigma)),
        pixels_({left_ - radius_, 0, kRowWidth, (radius_ + 1) * kPlanes}),
        sums_({left_, 0, kRowWidth, (radius_ + 1) * kPlanes}),
        weights_({left_, -radius_, kRowWidth, 2 * radius_ + 1}, 1, 0),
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
  static constexpr int kPlanes = kColors + 1;  // the last is the weight

  // With one stride for all rows, the loops need few registers for addresses.
  static constexpr int kRowWidth =
      bilateral::kPairTileSide + 4 * bilateral::kMaxPairRadius + kMaxLanes;
  static constexpr ptrdiff_t kStride = Plane<float>::stride_for(kRowWidth);

  // Pixels and sums are rings of the rows in use.
  [[nodiscard]] int slot(int y) const { return (y - tile_.y + radius_) % (radius_ + 1) * kPlanes; }

  void take_in(int y) {
    const Rect padded{left_ - radius_, y, width_ + 2 * radius_, 1};
    for (int c = 0; c < kPlanes; ++c) {
      float* row = pixels_.row(slot(y) + c);
      std::fill_n(row + padded.width, kLanes, 0.0F);
      read_clamped(c < kColors ? pass_.lab[c] : pass_.weight, pass_.valid, padded.x, y,
                   padded.width, row);
      for (int x = 0; x < padded.width && c < kColors; x += kLanes) {
        store(load(row + x) * splat(scale_), row + x);
      }
    }
    std::fill_n(sums_.row(slot(y)), sums_.stride() * kPlanes, 0.0F);
  }

  template <bool kSameRow>
  void sum_rows(int y, int other) {
    sum_for_upper<kSameRow>(y, other);
    if (other < tile_.bottom()) {
      sum_for_lower<kSameRow>(y, other);
    }
  }

  // Sums the weighted differences to the pixels of the other row, or to those further right.
  template <bool kSameRow>
  HWY_NOINLINE void sum_for_upper(int y, int other) {
    const int last = kRadius > 0 ? kRadius : radius_;
    const int first = kSameRow ? 1 : -last;
    const float* nearness = nearness_.at(0, other - y);
    const float* upper = pixels_.at(left_, slot(y));
    const float* lower = pixels_.at(left_, slot(other));
    float* totals = sums_.at(left_, slot(y));
    float* kept = weights_.at(left_, 0);
    for (ptrdiff_t x = 0; x < width_; x += kLanes) {
      Floats own[kColors];
      Floats sums[kPlanes];
      for (int c = 0; c < kColors; ++c) {
        own[c] = load(upper + c * kStride + x);
      }
      for (int c = 0; c < kPlanes; ++c) {
        sums[c] = load(totals + c * kStride + x);
      }
#pragma GCC unroll 13
      for (int dx = first; dx <= last; ++dx) {
        Floats difference[kColors];
        Floats logarithm = splat(nearness[dx]);
        for (int c = 0; c < kColors; ++c) {
          difference[c] = load(lower + c * kStride + x + dx) - own[c];
          logarithm = hn::NegMulAdd(difference[c], difference[c], logarithm);
        }
        const Floats weight = to_weight(logarithm);
        store(weight, kept + dx * kStride + x);
        add(difference, weight, lower + kColors * kStride + x + dx, sums);
      }
      for (int c = 0; c < kPlanes; ++c) {
        store(sums[c], totals + c * kStride + x);
      }
    }
  }

  template <bool kSameRow>
  HWY_NOINLINE void sum_for_lower(int y, int other) {
    const int last = kRadius > 0 ? kRadius : radius_;
    const int first = kSameRow ? 1 : -last;
    const float* upper = pixels_.at(tile_.x, slot(y));
    const float* lower = pixels_.at(tile_.x, slot(other));
    float* totals = sums_.at(tile_.x, slot(other));
    const float* kept = weights_.at(tile_.x, 0);
    for (ptrdiff_t x = 0; x < tile_.width; x += kLanes) {
      Floats sums[kPlanes];
      for (Floats& sum : sums) {
        sum = splat(0);
      }
#pragma GCC unroll 13
      for (int dx = first; dx <= last; ++dx) {
        Floats color[kColors];
        for (int c = 0; c < kColors; ++c) {
          color[c] = load(upper + c * kStride + x - dx);
        }
        add(color, load(kept + dx * kStride + x - dx), upper + kColors * kStride + x - dx, sums);
      }
      for (int c = 0; c < kPlanes; ++c) {
        // Sums of colours become sums of differences.
        const Floats sum =
            c < kColors ? hn::NegMulAdd(sums[kColors], load(lower + c * kStride + x), sums[c])
                        : sums[c];
        store(load(totals + c * kStride + x) + sum, totals + c * kStride + x);
      }
    }
  }

  static HWY_INLINE void add(const Floats* values, Floats weight, const float* alpha,
                             Floats* sums) {
    if constexpr (kOpaque) {
      sums[kColors] = sums[kColors] + weight;
    } else {
      weight = weight * load(alpha);
      sums[kColors] = sums[kColors] + weight;
    }
    for (int c = 0; c < kColors; ++c) {
      sums[c] = hn::MulAdd(weight, values[c], sums[c]);
    }
  }

  void finish(int y) {
    for (int x = tile_.x; x < tile_.right(); x += kLanes) {
      const Floats alpha = load(pixels_, x, slot(y) + kColors);
      const Floats total = load(sums_, x, slot(y) + kColors) + alpha;
      const Floats factor = hn::IfThenElseZero(alpha > splat(0), splat(1 / scale_) / total);
      for (int c = 0; c < kColors; ++c) {
        store(hn::MulAdd(load(sums_, x, slot(y) + c), factor, load(pass_.lab[c], x, y)),
              pass_.result[c], x, y);
      }
    }
  }

  const Pass& pass_;
  Rect tile_;
  int radius_;
  int left_;  // of the pixels that have a neighbour in the tile
  int width_;
  float scale_;
  Plane<float> pixels_;
  Plane<float> sums_;
  Plane<float> weights_;   // between two rows, with a row for each step to the right
  Plane<float> nearness_;  // the logarithm of the spatial weight
};

bool is_opaque(const Plane<float>& weight, const Rect& area) {
  for (int y = area.y; y < area.bottom(); ++y) {
    if (std::count(weight.at(area.x, y), weight.at(area.right(), y), 1.0F) < area.width) {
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
