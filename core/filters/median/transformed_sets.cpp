// SPDX-License-Identifier: LGPL-3.0-or-later
// The adaptive models under the weights of the domain transform, which filters a plane at a time.

#include <hwy/cache_control.h>

#include <algorithm>
#include <vector>

#include "filters/median/domain_transform.h"
#include "filters/median/sets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/median/transformed_sets.cpp"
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

template <int kColors>
class Sets {
 public:
  Sets(const Histograms& histograms, const Plane<float>& labels)
      : h_(histograms),
        labels_(labels),
        weights_(median::make_domain_transform(h_.guide, h_.parallel_for)),
        spare_(labels.area()),
        models_(h_.model_count) {}

  void solve(median::Statistic statistic, ColorPlanes& result) {
    for (int set = 0; set < h_.model_count; ++set) {
      describe(set, models_[set]);
    }
    for_each_vector(h_.area, h_.parallel_for, [&](int x, int y) HWY_ATTR {
      Mixture<kColors> mixture(h_.model_count);
      for (int set = 0; set < mixture.count(); ++set) {
        Floats sums[kColors];
        for (int c = 0; c < kColors; ++c) {
          sums[c] = load_ahead(models_[set].sums[c], x, y);
          mixture.variances[set][c] = load_ahead(models_[set].variances[c], x, y);
        }
        mixture.place(set, load_ahead(models_[set].share, x, y), sums);
      }
      mixture.solve(statistic, result, x, y);
    });
  }

 private:
  struct Model {
    Plane<float> share;
    ColorPlanes sums;  // the mean times the share
    ColorPlanes variances;
  };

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

  void describe(int set, Model& model) {
    const auto average = [&](int c, int power, Plane<float>& mean) HWY_ATTR {
      for_each_band(h_.weighted, h_.parallel_for,
                    [&](const Rect& band) HWY_ATTR { pick(set, c, power, band); });
      weights_->average(spare_, mean);
    };
    model.share.reset(h_.area);
    model.sums.reset(h_.area, kColors);
    model.variances.reset(h_.area, kColors);
    average(0, 0, model.share);
    for (int c = 0; c < kColors; ++c) {
      average(c, 1, model.sums[c]);
    }
    for (int c = 0; c < kColors; ++c) {
      average(c, 2, model.variances[c]);
      for_each_vector(h_.area, h_.parallel_for, [&](int x, int y) HWY_ATTR {
        const Floats inverse = splat(1) / hn::Max(load(model.share, x, y), splat(kMinWeight));
        const Floats mean = load(model.sums[c], x, y) * inverse;
        store(clamp_to_unit(load(model.variances[c], x, y) * inverse - mean * mean),
              model.variances[c], x, y);
      });
    }
  }

  // The models are more planes than the processor's own prefetching can follow.
  static HWY_INLINE Floats load_ahead(const Plane<float>& plane, int x, int y) {
    hwy::Prefetch(plane.at(x, std::min(y + 1, plane.area().bottom() - 1)));
    return load(plane, x, y);
  }

  const Histograms& h_;
  const Plane<float>& labels_;
  std::unique_ptr<median::Weights> weights_;
  Plane<float> spare_;
  std::vector<Model> models_;
};

void solve_by_planes(const Histograms& histograms, const Plane<float>& labels,
                     median::Statistic statistic, ColorPlanes& result) {
  if (histograms.values.count == 1) {
    Sets<1>(histograms, labels).solve(statistic, result);
  } else {
    Sets<3>(histograms, labels).solve(statistic, result);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solve_by_planes);

void median::solve_transformed_sets(const Histograms& histograms, const Plane<float>& labels,
                                    Statistic statistic, ColorPlanes& result) {
  HWY_DYNAMIC_DISPATCH(solve_by_planes)(histograms, labels, statistic, result);
}

}  // namespace edgewise
#endif
