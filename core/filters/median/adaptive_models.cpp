// SPDX-License-Identifier: LGPL-3.0-or-later
#include <hwy/cache_control.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>
#include <vector>

#include "filters/median/models.h"
#include "ops/blur/box_sums.h"
#include "ops/resample/runs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/median/adaptive_models.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "filters/median/mixture-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using median::Histograms;
using median::kHalfRange;

constexpr int kWidestTile = 640;  // pixels; the models lie on a coarser grid, so more fit the cache

template <int kColors>
class Sets {
 public:
  explicit Sets(const Histograms& histograms)
      : h_(histograms),
        known_(h_.alpha.area()),
        labels_(known_),
        spare_(known_),
        models_(h_.model_count) {}

  void solve(median::Statistic statistic, ColorPlanes& result) {
    for (Plane<float>* plane : {&labels_, &spare_}) {
      for_each_vector(whole_vectors(known_, known_), h_.parallel_for,
                      [&](int x, int y) HWY_ATTR { store(splat(0), *plane, x, y); });
    }
    for (int count = 1; count < h_.model_count; count *= 2) {
      const int margin = median::splitting_reach(h_.radius, h_.model_count) -
                         median::splitting_reach(h_.radius, 2 * count);
      for (int set = 0; set < count && set + count < h_.model_count; ++set) {
        split_set(set, set + count, h_.weighted.grown(margin).within(known_));
      }
      std::swap(labels_, spare_);
    }
    for (int set = 0; set < h_.model_count; ++set) {
      describe(set, models_[set]);
    }
    for_each_vector(h_.area, h_.parallel_for, [&](int x, int y) HWY_ATTR {
      Mixture<kColors> mixture;
      gather(x, y, mixture);
      Floats color[kColors];
      for (int c = 0; c < kColors; ++c) {
        color[c] = statistic == median::Statistic::kMedian ? mixture.median(c) : splat(0);
      }
      if (statistic == median::Statistic::kMode) {
        mixture.mode(color);
      }
      for (int c = 0; c < kColors; ++c) {
        store(color[c], result[c], x, y);
      }
    });
  }

 private:
  static constexpr int kTerms = 2 * kColors + 1;

  struct Model {
    Plane<float> share;
    ColorPlanes sums;  // the mean times the share
    ColorPlanes variances;
  };

  [[nodiscard]] HWY_INLINE auto is_in(int set, int x, int y) const {
    return load(labels_, x, y) == splat(static_cast<float>(set));
  }

  // Adds the terms w v, w v² and w of a set along a row of pixels to the rows of `sums`.
  void add_terms(int set, int y, int left, int right, Plane<float>& sums) const {
    const float* labels = labels_.at(left, y);
    const float* alpha = h_.alpha.at(left, y);
    const float* values[kColors];
    for (int c = 0; c < kColors; ++c) {
      values[c] = h_.values[c].at(left, y);
    }
    float* to = sums.at(left, 0);
    const ptrdiff_t stride = sums.stride();
    const auto add = [=](int plane, int i, Floats term) HWY_ATTR {
      store(load(to + plane * stride + i) + term, to + plane * stride + i);
    };
    for (int i = 0; i < right - left; i += kLanes) {
      const auto counts = hn::And(load(labels + i) == splat(static_cast<float>(set)),
                                  hn::FirstN(kFloats, std::min(kLanes, right - left - i)));
      const Floats weight = hn::IfThenElseZero(counts, load(alpha + i));
      add(2 * kColors, i, weight);
      for (int c = 0; c < kColors; ++c) {
        const Floats value = hn::IfThenElseZero(counts, load(values[c] + i));
        add(c, i, weight * value);
        add(kColors + c, i, weight * value * value);
      }
    }
  }

  // The same sums over each of a row of cells.
  void sum_cells(int set, int side, const BoxRows& cells) const {
    const Rect all{cells.x * side, cells.y * side, cells.width * side, side};
    const Rect pixels = all.within(known_);
    Plane<float> sums({all.x, 0, all.width, kTerms}, 1, 0);
    for (int y = pixels.y; y < pixels.bottom(); ++y) {
      add_terms(set, y, pixels.x, pixels.right(), sums);
    }
    for (int k = 0; k < kTerms; ++k) {
      sum_runs(sums.row(k), side, cells.width, cells[k]);
    }
  }

  // The sums become the means, and the variances.
  static void to_moments(const BoxRows& sums) {
    for (int i = 0; i < sums.width; i += kLanes) {
      const Floats inverse = inverse_or_zero(load(sums[2 * kColors] + i));
      for (int c = 0; c < kColors; ++c) {
        const Floats mean = load(sums[c] + i) * inverse;
        store(mean, sums[c] + i);
        store(hn::Max(load(sums[kColors + c] + i) * inverse - mean * mean, splat(0)),
              sums[kColors + c] + i);
      }
    }
  }

  // Calls take(x, y, means, variances) with the moments of a set in the box around each pixel.
  template <class Take>
  void measure(int set, int radius, const Rect& area, const Take& take) const {
    const int side = median::cell_side(h_.radius);
    const auto cells_over = [&](const Rect& r) {
      return Rect::between(r.x / side, r.y / side, divide_up(r.right(), side),
                           divide_up(r.bottom(), side));
    };
    const Rect known = cells_over(known_);
    for_each_vector_tile(
        area, known_, tile_side_for_box(radius, kWidestTile), h_.parallel_for,
        [&](const Rect& tile) HWY_ATTR {
          const Rect cells = whole_vectors(cells_over(tile), known);
          BoxSums box(kTerms, radius / side, known, cells,
                      [&](const BoxRows& terms) HWY_ATTR { sum_cells(set, side, terms); });
          Plane<float> moments({cells.x * side, 0, cells.width * side, 2 * kColors});
          for (int y = tile.y; y < tile.bottom(); ++y) {
            if (y == tile.y || y % side == 0) {
              const BoxRows sums = box.next_row();
              to_moments(sums);
              for (int k = 0; k < 2 * kColors; ++k) {
                repeat_into_runs(sums[k], side, cells.width, moments.row(k));
              }
            }
            for (int x = tile.x; x < tile.right(); x += kLanes) {
              Floats values[2 * kColors];
              for (int k = 0; k < 2 * kColors; ++k) {
                values[k] = load(moments, x, k);
              }
              take(x, y, values, values + kColors);
            }
          }
        });
  }

  // Moves the pixels above the mean, in the channel that varies most. New labels go to spare_.
  void split_set(int set, int new_set, const Rect& area) {
    const Plane<float>& so_far = set == 0 ? labels_ : spare_;
    measure(set, 2 * h_.radius, area,
            [&](int x, int y, const Floats* means, const Floats* variances) HWY_ATTR {
              Floats widest = splat(-1);
              Floats excess = splat(0);
              for (int c = 0; c < kColors; ++c) {
                excess = hn::IfThenElse(variances[c] > widest, load(h_.values[c], x, y) - means[c],
                                        excess);
                widest = hn::Max(widest, variances[c]);
              }
              const auto moves = hn::And(is_in(set, x, y), excess > splat(0));
              store(hn::IfThenElse(moves, splat(static_cast<float>(new_set)), load(so_far, x, y)),
                    spare_, x, y);
            });
  }

  // Puts a power of the set's values in channel c into spare_.
  void pick(int set, int c, int power, const Rect& band) {
    for (int y = band.y; y < band.bottom(); ++y) {
      const float* labels = labels_.at(band.x, y);
      const float* values = h_.values[c].at(band.x, y);
      float* to = spare_.at(band.x, y);
      for (int i = 0, width = band.width; i < width; i += kLanes) {
        const Floats value = power > 0 ? load(values + i) : splat(1);
        store(hn::IfThenElseZero(load(labels + i) == splat(static_cast<float>(set)),
                                 power > 1 ? value * value : value),
              to + i);
      }
    }
  }

  // The poster takes a model's mean from a box. Taking it with the weights instead costs more
  // filterings, but needs half as many models, and keeps the colours at an edge apart.
  void describe(int set, Model& model) {
    const auto average = [&](int c, int power, Plane<float>& mean) HWY_ATTR {
      for_each_band(h_.weighted, h_.parallel_for,
                    [&](const Rect& band) HWY_ATTR { pick(set, c, power, band); });
      h_.weights.average(spare_, mean);
    };
    model.share.reset(h_.area);
    model.sums.reset(h_.area, kColors);
    model.variances.reset(h_.area, kColors);
    average(0, 0, model.share);
    for (int c = 0; c < kColors; ++c) {
      average(c, 1, model.sums[c]);
    }
    if (!h_.weights.spans_box()) {
      for (int c = 0; c < kColors; ++c) {
        average(c, 2, model.variances[c]);
        for_each_vector(h_.area, h_.parallel_for, [&](int x, int y) HWY_ATTR {
          const Floats inverse = splat(1) / hn::Max(load(model.share, x, y), splat(kMinWeight));
          const Floats mean = load(model.sums[c], x, y) * inverse;
          store(clamp_to_unit(load(model.variances[c], x, y) * inverse - mean * mean),
                model.variances[c], x, y);
        });
      }
      return;
    }
    measure(set, h_.radius, h_.area,
            [&](int x, int y, const Floats*, const Floats* variances) HWY_ATTR {
              for (int c = 0; c < kColors; ++c) {
                store(variances[c], model.variances[c], x, y);
              }
            });
  }

  // The models are more planes than the processor's own prefetching can follow.
  static HWY_INLINE Floats load_ahead(const Plane<float>& plane, int x, int y) {
    hwy::Prefetch(plane.at(x, std::min(y + 1, plane.area().bottom() - 1)));
    return load(plane, x, y);
  }

  HWY_INLINE void gather(int x, int y, Mixture<kColors>& mixture) const {
    mixture.count = h_.model_count;
    for (int i = 0; i < mixture.count; ++i) {
      const Floats share = load_ahead(models_[i].share, x, y);
      mixture.shares[i] = hn::IfThenElseZero(share > splat(kMinWeight), share);
      const Floats inverse = inverse_or_zero(mixture.shares[i]);
      for (int c = 0; c < kColors; ++c) {
        mixture.means[i][c] = hn::Clamp(load_ahead(models_[i].sums[c], x, y) * inverse,
                                        splat(-kHalfRange), splat(kHalfRange));
        mixture.variances[i][c] = load_ahead(models_[i].variances[c], x, y);
      }
    }
  }

  const Histograms& h_;
  Rect known_;
  Plane<float> labels_;
  Plane<float> spare_;
  std::vector<Model> models_;
};

void solve_by_sets(const Histograms& histograms, median::Statistic statistic, ColorPlanes& result) {
  if (histograms.values.count == 1) {
    Sets<1>(histograms).solve(statistic, result);
  } else {
    Sets<3>(histograms).solve(statistic, result);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solve_by_sets);

// Each round of splits looks twice as far as the radius, so that a set means the same throughout a
// pixel's neighbourhood.
int median::splitting_reach(int radius, int model_count) {
  return (2 * radius + cell_side(radius) - 1) *
         std::countr_zero(std::bit_ceil(static_cast<unsigned>(model_count)));
}

void median::solve_adaptive(const Histograms& histograms, Statistic statistic,
                            ColorPlanes& result) {
  HWY_DYNAMIC_DISPATCH(solve_by_sets)(histograms, statistic, result);
}

}  // namespace edgewise
#endif
