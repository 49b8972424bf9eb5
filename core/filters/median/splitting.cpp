// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>
#include <bit>
#include <utility>

#include "filters/median/sets.h"
#include "image/raster.h"
#include "ops/blur/box_sums.h"
#include "ops/resample/runs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/median/splitting.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using median::Histograms;

constexpr int kWidestTile = 640;  // pixels; the models lie on a coarser grid, so more fit the cache

template <int kColors>
class Sets {
 public:
  explicit Sets(const Histograms& histograms)
      : h_(histograms), known_(h_.guide.weight.area()), labels_(known_), spare_(known_) {}

  Plane<float> split() {
    for (Plane<float>* plane : {&labels_, &spare_}) {
      for_each_vector(whole_vectors(known_, known_), h_.parallel_for,
                      [&](int x, int y) HWY_ATTR { store(splat(0), *plane, x, y); });
    }
    for (int count = 1; count < h_.model_count; count *= 2) {
      const int margin = median::splitting_reach(h_.guide.radius, h_.model_count) -
                         median::splitting_reach(h_.guide.radius, 2 * count);
      for (int set = 0; set < count && set + count < h_.model_count; ++set) {
        split_set(set, set + count, h_.weighted.grown(margin).within(known_));
      }
      std::swap(labels_, spare_);
    }
    return std::move(labels_);
  }

 private:
  static constexpr int kTerms = 2 * kColors + 1;

  // The terms w v, w v² and w of a set, summed down the columns of `pixels`.
  template <int kRows>
  void sum_columns(int set, const Rect pixels, float* to, ptrdiff_t stride) const {
    const float* labels = labels_.at(pixels.x, pixels.y);
    const float* alpha = h_.guide.weight.at(pixels.x, pixels.y);
    const float* values[kColors];
    for (int c = 0; c < kColors; ++c) {
      values[c] = h_.values[c].at(pixels.x, pixels.y);
    }
    const ptrdiff_t down = labels_.stride();
    const int rows = kRows > 0 ? kRows : pixels.height;
    for (ptrdiff_t i = 0; i < pixels.width; i += kLanes) {
      Floats sums[kTerms];
      for (Floats& sum : sums) {
        sum = splat(-0.0F);  // adding this costs nothing
      }
      for (ptrdiff_t row = 0, at = i; row < rows; ++row, at += down) {
        const auto counts = load(labels + at) == splat(static_cast<float>(set));
        const Floats weight = hn::IfThenElseZero(counts, load(alpha + at));
        sums[2 * kColors] = sums[2 * kColors] + weight;
        for (int c = 0; c < kColors; ++c) {
          const Floats value = load(values[c] + at);
          sums[c] = hn::MulAdd(weight, value, sums[c]);
          sums[kColors + c] = hn::MulAdd(weight * value, value, sums[kColors + c]);
        }
      }
      for (int k = 0; k < kTerms; ++k) {
        store(sums[k], to + k * stride + i);
      }
    }
  }

  // The same over each of a row of cells.
  void sum_cells(int set, int side, const BoxRows& cells) const {
    const Rect all{cells.x * side, cells.y * side, cells.width * side, side};
    if (side == 1) {
      sum_columns<1>(set, all, cells[0], cells.stride);
      return;
    }
    const Rect pixels = all.within(known_);
    Plane<float> sums({all.x, 0, all.width, kTerms});
    float* to = sums.at(pixels.x, 0);
    pixels.height == 2 ? sum_columns<2>(set, pixels, to, sums.stride())
                       : sum_columns<0>(set, pixels, to, sums.stride());
    for (int k = 0; k < kTerms; ++k) {
      std::fill(sums.row(k), sums.at(pixels.x, k), 0.0F);
      std::fill(sums.at(pixels.right(), k), sums.at(all.right(), k), 0.0F);
      sum_runs(sums.row(k), side, cells.width, cells[k]);
    }
  }

  // The sums become the channel that varies most, and its mean.
  static void choose_cuts(const BoxRows& sums) {
    for (int i = 0; i < sums.width; i += kLanes) {
      const Floats inverse = inverse_or_zero(load(sums[2 * kColors] + i));
      Floats widest = splat(-1);
      Floats channel = splat(0);
      Floats cut = splat(0);
      for (int c = 0; c < kColors; ++c) {
        const Floats mean = load(sums[c] + i) * inverse;
        const Floats variance =
            hn::Max(load(sums[kColors + c] + i) * inverse - mean * mean, splat(0));
        channel = hn::IfThenElse(variance > widest, splat(static_cast<float>(c)), channel);
        cut = hn::IfThenElse(variance > widest, mean, cut);
        widest = hn::Max(widest, variance);
      }
      store(channel, sums[0] + i);
      store(cut, sums[1] + i);
    }
  }

  // Moves the pixels of a row that lie above their cuts. New labels go to spare_.
  void move_row(int set, int new_set, const Rect& row, const Plane<float>& cuts) {
    const float* labels = labels_.at(row.x, row.y);
    const float* so_far = (set == 0 ? labels_ : spare_).at(row.x, row.y);
    const float* channels = cuts.at(row.x, 0);
    const float* means = cuts.at(row.x, 1);
    const float* values[kColors];
    for (int c = 0; c < kColors; ++c) {
      values[c] = h_.values[c].at(row.x, row.y);
    }
    float* to = spare_.at(row.x, row.y);
    for (ptrdiff_t i = 0; i < row.width; i += kLanes) {
      Floats value = load(values[0] + i);
      for (int c = 1; c < kColors; ++c) {
        value = hn::IfThenElse(load(channels + i) == splat(static_cast<float>(c)),
                               load(values[c] + i), value);
      }
      const auto moves =
          hn::And(load(labels + i) == splat(static_cast<float>(set)), value > load(means + i));
      store(hn::IfThenElse(moves, splat(static_cast<float>(new_set)), load(so_far + i)), to + i);
    }
  }

  // Cuts a set at its mean in the box around each pixel, in the channel that varies most there.
  void split_set(int set, int new_set, const Rect& area) {
    const int radius = 2 * h_.guide.radius;
    const int side = median::cell_side(h_.guide.radius);
    const Rect known = over(known_, side);
    for_each_vector_tile(area, known_, tile_side_for_box(radius, kWidestTile), h_.parallel_for,
                         [&](const Rect& tile) HWY_ATTR {
                           const Rect cells = whole_vectors(over(tile, side), known);
                           BoxSums box(kTerms, radius / side, known, cells,
                                       [&](const BoxRows& terms)
                                           HWY_ATTR { sum_cells(set, side, terms); });
                           Plane<float> cuts({cells.x * side, 0, cells.width * side, 2});
                           for (int y = tile.y; y < tile.bottom(); ++y) {
                             if (y == tile.y || y % side == 0) {
                               const BoxRows sums = box.next_row();
                               choose_cuts(sums);
                               for (int k = 0; k < 2; ++k) {
                                 repeat_into_runs(sums[k], side, cells.width, cuts.row(k));
                               }
                             }
                             move_row(set, new_set, {tile.x, y, tile.width, 1}, cuts);
                           }
                         });
  }

  const Histograms& h_;
  Rect known_;
  Plane<float> labels_;
  Plane<float> spare_;
};

Plane<float> split_sets(const Histograms& histograms) {
  return histograms.values.count == 1 ? Sets<1>(histograms).split() : Sets<3>(histograms).split();
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(split_sets);

// Each round of splits looks twice as far as the radius, so that a set means the same throughout a
// pixel's neighbourhood.
int median::splitting_reach(int radius, int model_count) {
  return (2 * radius + cell_side(radius) - 1) *
         std::countr_zero(std::bit_ceil(static_cast<unsigned>(model_count)));
}

Plane<float> median::split_into_sets(const Histograms& histograms) {
  return HWY_DYNAMIC_DISPATCH(split_sets)(histograms);
}

}  // namespace edgewise
#endif
