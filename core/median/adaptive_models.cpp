#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "guided/box_sums.h"
#include "median/models.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "median/adaptive_models.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>

#include "simd-inl.h"
// This needs the short names above.
#include "median/mixture-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using guided::BoxSums;
using guided::Rows;
using median::Histograms;
using median::kHalfRange;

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
  struct Model {
    Plane<float> share;
    ColorPlanes sums;  // the mean times the share
    ColorPlanes variances;
  };

  [[nodiscard]] HWY_INLINE auto is_in(int set, int x, int y) const {
    return load(labels_, x, y) == splat(static_cast<float>(set));
  }

  // Calls take(x, y, means, variances) with the moments of a set in the box around each pixel.
  template <class Take>
  void measure(int set, int radius, const Rect& area, const Take& take) const {
    const auto make_terms = [&](const Rows& terms) HWY_ATTR {
      for (int i = 0; i < terms.width; i += kLanes) {
        const Floats weight = hn::IfThenElseZero(is_in(set, terms.x + i, terms.y),
                                                 load(h_.alpha, terms.x + i, terms.y));
        store(weight, terms[2 * kColors] + i);
        for (int c = 0; c < kColors; ++c) {
          const Floats value = load(h_.values[c], terms.x + i, terms.y);
          store(weight * value, terms[c] + i);
          store(weight * value * value, terms[kColors + c] + i);
        }
      }
    };
    for_each_vector_tile(
        area, known_, std::clamp(9 * radius, 320, 640), h_.parallel_for,
        [&](const Rect& tile) HWY_ATTR {
          BoxSums box(2 * kColors + 1, radius, known_, tile, make_terms);
          for (int y = tile.y; y < tile.bottom(); ++y) {
            const Rows sums = box.next_row();
            for (int i = 0; i < tile.width; i += kLanes) {
              const Floats inverse = inverse_or_zero(load(sums[2 * kColors] + i));
              Floats means[kColors];
              Floats variances[kColors];
              for (int c = 0; c < kColors; ++c) {
                means[c] = load(sums[c] + i) * inverse;
                variances[c] =
                    hn::Max(load(sums[kColors + c] + i) * inverse - means[c] * means[c], splat(0));
              }
              take(tile.x + i, y, means, variances);
            }
          }
        });
  }

  // Moves the pixels above the mean, in the channel that varies most. New labels go to spare_.
  void split_set(int set, int new_set, const Rect& area) {
    const Plane<float>& so_far = set == 0 ? labels_ : spare_;
    measure(set, median::splitting_reach(h_.radius, 2), area,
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

  // The poster takes a model's mean from a box. Taking it with the weights instead costs more
  // filterings, but needs half as many models, and keeps the colours at an edge apart.
  void describe(int set, Model& model) {
    // Of the set's values in channel c, raised to a power.
    const auto average = [&](int c, int power, Plane<float>& mean) HWY_ATTR {
      for_each_vector(h_.weighted, h_.parallel_for, [&](int x, int y) HWY_ATTR {
        const Floats value = power > 0 ? load(h_.values[c], x, y) : splat(1);
        store(hn::IfThenElseZero(is_in(set, x, y), power > 1 ? value * value : value), spare_, x,
              y);
      });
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

  HWY_INLINE void gather(int x, int y, Mixture<kColors>& mixture) const {
    mixture.count = h_.model_count;
    for (int i = 0; i < mixture.count; ++i) {
      const Floats share = load(models_[i].share, x, y);
      mixture.shares[i] = hn::IfThenElseZero(share > splat(kMinWeight), share);
      const Floats inverse = inverse_or_zero(mixture.shares[i]);
      for (int c = 0; c < kColors; ++c) {
        mixture.means[i][c] = hn::Clamp(load(models_[i].sums[c], x, y) * inverse,
                                        splat(-kHalfRange), splat(kHalfRange));
        mixture.variances[i][c] = load(models_[i].variances[c], x, y);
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
  return 2 * radius * static_cast<int>(std::bit_width(static_cast<unsigned>(model_count - 1)));
}

void median::solve_adaptive(const Histograms& histograms, Statistic statistic,
                            ColorPlanes& result) {
  HWY_DYNAMIC_DISPATCH(solve_by_sets)(histograms, statistic, result);
}

}  // namespace edgewise
#endif
