// SPDX-License-Identifier: LGPL-3.0-or-later
// The median and the mode of a mixture of local models. Like simd-inl.h, this follows
// foreach_target.h and has no include guard.

#include "filters/median/models.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

template <int kColors>
struct Mixture {
  static constexpr int kMost = median::kMaxAdaptiveModels;
  // The poster's Σ_n, as a part of the range of values.
  static constexpr float kNoiseVariance = 0.06F * 0.06F;

  int count;
  Floats shares[kMost];
  Floats means[kMost][kColors];
  Floats variances[kMost][kColors];

  HWY_INLINE Mixture() {}  // NOLINT(*-equals-default): as in guided/window-inl.h

  // The poster interpolates between the means. With few models, that lets a rare, distant one pull
  // the median off. Here each model is an even spread of its variance. The cumulative share is then
  // straight between the ends of the spreads, and interpolating there is exact.
  [[nodiscard]] HWY_INLINE Floats median(int c) const {
    return count == 4 ? median_of<4>(c) : median_of<0>(c);  // the default gets unrolled loops
  }

  template <int kCount>
  [[nodiscard]] HWY_INLINE Floats median_of(int c) const {
    const int models = kCount > 0 ? kCount : count;
    Floats ends[kMost][2];
    Floats densities[kMost];
    Floats half = splat(0);
    for (int i = 0; i < models; ++i) {
      const Floats extent = hn::Sqrt(hn::MulAdd(variances[i][c], splat(3), splat(1e-11F)));
      ends[i][0] = means[i][c] - extent;
      ends[i][1] = means[i][c] + extent;
      densities[i] = shares[i] / (ends[i][1] - ends[i][0]);
      half = hn::MulAdd(shares[i], splat(0.5F), half);
    }
    Floats low = splat(-2);
    Floats high = splat(2);
    Floats missing = half;
    Floats excess = half;
    for (int k = 0; k < 2 * models; ++k) {
      const Floats value = ends[k / 2][k % 2];
      Floats beyond = hn::Neg(half);
      for (int i = 0; i < models; ++i) {
        beyond = beyond + hn::Clamp((value - ends[i][0]) * densities[i], splat(0), shares[i]);
      }
      const auto raises = hn::And(beyond <= splat(0), value > low);
      const auto lowers = hn::And(beyond > splat(0), value < high);
      low = hn::IfThenElse(raises, value, low);
      missing = hn::IfThenElse(raises, hn::Neg(beyond), missing);
      high = hn::IfThenElse(lowers, value, high);
      excess = hn::IfThenElse(lowers, beyond, excess);
    }
    return hn::MulAdd(high - low, missing * inverse_or_zero(missing + excess), low);
  }

  // The poster's fixed-point iteration, from the mean of highest density. Covariances are diagonal.
  HWY_INLINE void mode(Floats* result) const {
    Floats precisions[kMost][kColors];
    Floats heights[kMost];
    for (int i = 0; i < count; ++i) {
      Floats determinant = splat(1);
      for (int c = 0; c < kColors; ++c) {
        precisions[i][c] = splat(1) / (variances[i][c] + splat(kNoiseVariance));
        determinant = determinant * precisions[i][c];
      }
      heights[i] = shares[i] * hn::Sqrt(determinant);
    }
    const auto density = [&](int i, const Floats* at) HWY_ATTR {
      Floats squares = splat(0);
      for (int c = 0; c < kColors; ++c) {
        const Floats distance = at[c] - means[i][c];
        squares = hn::MulAdd(distance * distance, precisions[i][c], squares);
      }
      return heights[i] * hn::Exp(kFloats, hn::Min(squares, splat(60)) * splat(-0.5F));
    };
    Floats best = splat(-1);
    for (int start = 0; start < count; ++start) {
      Floats sum = splat(0);
      for (int i = 0; i < count; ++i) {
        sum = sum + density(i, means[start]);
      }
      for (int c = 0; c < kColors; ++c) {
        result[c] = hn::IfThenElse(sum > best, means[start][c], result[c]);
      }
      best = hn::Max(best, sum);
    }
    for (int iteration = 0; iteration < 3; ++iteration) {
      Floats weights[kMost];
      for (int i = 0; i < count; ++i) {
        weights[i] = density(i, result);
      }
      for (int c = 0; c < kColors; ++c) {
        Floats total = splat(0);
        Floats shift = splat(0);
        for (int i = 0; i < count; ++i) {
          total = hn::MulAdd(weights[i], precisions[i][c], total);
          shift = hn::MulAdd(weights[i] * precisions[i][c], means[i][c] - result[c], shift);
        }
        result[c] = hn::MulAdd(shift, inverse_or_zero(total), result[c]);
      }
    }
  }
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
