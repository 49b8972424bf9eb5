// SPDX-License-Identifier: LGPL-3.0-or-later
// The median and the mode of a mixture of local models. Like simd-inl.h, this follows
// foreach_target.h and has no include guard.

#include "filters/median/models.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

// A kModels above 0 is their number, and lets the compiler unroll the loops.
template <int kColors, int kModels = 0>
struct Mixture {
  static constexpr int kMost = kModels > 0 ? kModels : median::kMaxAdaptiveModels;
  // The poster's Σ_n, as a part of the range of values.
  static constexpr float kNoiseVariance = 0.06F * 0.06F;

  int models;
  Floats shares[kMost];
  Floats means[kMost][kColors];
  Floats variances[kMost][kColors];

  HWY_INLINE explicit Mixture(int model_count) : models(model_count) {}

  [[nodiscard]] HWY_INLINE int count() const { return kModels > 0 ? kModels : models; }

  // `sums` are the means times the share.
  HWY_INLINE void place(int model, Floats share, const Floats* sums) {
    shares[model] = hn::IfThenElseZero(share > splat(kMinWeight), share);
    const Floats inverse = inverse_or_zero(shares[model]);
    for (int c = 0; c < kColors; ++c) {
      means[model][c] =
          hn::Clamp(sums[c] * inverse, splat(-median::kHalfRange), splat(median::kHalfRange));
    }
  }

  HWY_INLINE void solve(median::Statistic statistic, ColorPlanes& result, int x, int y) const {
    Floats color[kColors];
    for (int c = 0; c < kColors; ++c) {
      color[c] = statistic == median::Statistic::kMedian ? median(c) : splat(0);
    }
    if (statistic == median::Statistic::kMode) {
      mode(color);
    }
    for (int c = 0; c < kColors; ++c) {
      store(color[c], result[c], x, y);
    }
  }

  // The poster interpolates between the means. With few models, that lets a rare, distant one pull
  // the median off. Here each model is an even spread of its variance. The cumulative share is then
  // straight between the ends of the spreads, and interpolating there is exact.
  [[nodiscard]] HWY_INLINE Floats median(int c) const {
    Floats ends[kMost][2];
    Floats densities[kMost];
    Floats half = splat(0);
    for (int i = 0; i < count(); ++i) {
      const Floats extent = hn::Sqrt(hn::MulAdd(variances[i][c], splat(3), splat(1e-11F)));
      ends[i][0] = means[i][c] - extent;
      ends[i][1] = means[i][c] + extent;
      densities[i] = shares[i] / (ends[i][1] - ends[i][0]);
      half = hn::MulAdd(shares[i], splat(0.5F), half);
    }
    // The ends on either side of the median, and the share that is missing at each. As unsigned
    // numbers, the bits of the least positive float are the least. As signed ones, those of the
    // negative float that is nearest to 0 are.
    const hn::RebindToUnsigned<FloatTag> unsigned_ints;
    Floats low = splat(-2);
    Floats high = splat(2);
    auto missing_at_low = hn::BitCast(unsigned_ints, half);
    Ints missing_at_high = hn::BitCast(kInts, hn::Neg(half));
    const int all = count();
#pragma GCC unroll 8
    for (int k = 0; k < 2 * all; ++k) {
      const Floats value = ends[k / 2][k % 2];
      Floats missing = k % 2 == 0 ? half : half - shares[k / 2];
#pragma GCC unroll 4
      for (int i = 0; i < all; ++i) {
        if (i != k / 2) {
          missing = hn::NegMulAdd(hn::Clamp(value, ends[i][0], ends[i][1]) - ends[i][0],
                                  densities[i], missing);
        }
      }
      const auto is_above = hn::RebindMask(kFloats, hn::BitCast(kInts, missing) < hn::Zero(kInts));
      low = hn::Max(low, hn::IfThenElse(is_above, low, value));
      high = hn::Min(high, hn::IfThenElse(is_above, value, high));
      missing_at_low = hn::Min(missing_at_low, hn::BitCast(unsigned_ints, missing));
      missing_at_high = hn::Min(missing_at_high, hn::BitCast(kInts, missing));
    }
    const Floats missing = hn::BitCast(kFloats, missing_at_low);
    return hn::MulAdd(high - low,
                      missing * inverse_or_zero(missing - hn::BitCast(kFloats, missing_at_high)),
                      low);
  }

  // The poster's fixed-point iteration, from the mean of highest density. Covariances are diagonal.
  HWY_INLINE void mode(Floats* result) const {
    Floats precisions[kMost][kColors];
    Floats heights[kMost];
    for (int i = 0; i < count(); ++i) {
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
    for (int start = 0; start < count(); ++start) {
      Floats sum = splat(0);
      for (int i = 0; i < count(); ++i) {
        sum = sum + density(i, means[start]);
      }
      for (int c = 0; c < kColors; ++c) {
        result[c] = hn::IfThenElse(sum > best, means[start][c], result[c]);
      }
      best = hn::Max(best, sum);
    }
    for (int iteration = 0; iteration < 3; ++iteration) {
      Floats weights[kMost];
      for (int i = 0; i < count(); ++i) {
        weights[i] = density(i, result);
      }
      for (int c = 0; c < kColors; ++c) {
        Floats total = splat(0);
        Floats shift = splat(0);
        for (int i = 0; i < count(); ++i) {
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
