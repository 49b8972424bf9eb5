// SPDX-License-Identifier: LGPL-3.0-or-later
// The algebra of one window of the guided filter. Like simd-inl.h, it follows foreach_target.h and
// has no include guard.

#include "filters/guided/engine.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

using guided::triangle_index;
using guided::triangle_size;

// What is known of the guide in each window. The covariance Σ + εI is kept as L D Lᵀ. In floats, an
// explicit inverse would lose everything when the channels are nearly proportional and ε is small.
template <int kChannels>
struct Window {
  static constexpr int kSums = 1 + kChannels + triangle_size(kChannels);
  static constexpr int kStored = kChannels + triangle_size(kChannels);

  Floats values[kStored];  // the means, the inverse of D, and L below its diagonal

  // GCC gives an implicit constructor no target, and then cannot call that of NEON's vectors.
  HWY_INLINE Window() {}  // NOLINT(*-equals-default)

  HWY_INLINE Floats* mean() { return values; }
  HWY_INLINE Floats* inverse_d() { return values + kChannels; }
  HWY_INLINE Floats* l() { return values + 2 * kChannels; }

  // From the sums of w, w I and w I Iᵀ. Returns the ε that it used.
  HWY_INLINE Floats factor(const Floats* sums, Floats inverse_total, float wanted_epsilon) {
    Floats sigma[triangle_size(kChannels)];
    Floats mean_square = splat(0);
    for (int i = 0; i < kChannels; ++i) {
      mean()[i] = hn::Mul(sums[1 + i], inverse_total);
    }
    // Left to itself, GCC keeps this triangle as loops, and the vectors in memory.
#pragma GCC unroll 3
    for (int i = 0; i < kChannels; ++i) {
#pragma GCC unroll 3
      for (int j = i; j < kChannels; ++j) {
        const Floats product = hn::Mul(sums[1 + kChannels + triangle_index(i, j)], inverse_total);
        sigma[triangle_index(i, j)] = hn::NegMulAdd(mean()[i], mean()[j], product);
        mean_square = i == j ? hn::Add(mean_square, product) : mean_square;
      }
    }
    const Floats epsilon =
        hn::Max(splat(wanted_epsilon), hn::Mul(mean_square, splat(guided::kVarianceNoise)));
    const auto inverse_pivot = [&](Floats variance) HWY_ATTR {
      return hn::Div(splat(1), hn::Add(hn::Max(variance, splat(0)), epsilon));
    };
    inverse_d()[0] = inverse_pivot(sigma[0]);
    if constexpr (kChannels == 3) {
      l()[0] = hn::Mul(sigma[1], inverse_d()[0]);
      l()[1] = hn::Mul(sigma[2], inverse_d()[0]);
      inverse_d()[1] = inverse_pivot(hn::NegMulAdd(l()[0], sigma[1], sigma[3]));
      const Floats rest = hn::NegMulAdd(l()[1], sigma[1], sigma[4]);
      l()[2] = hn::Mul(rest, inverse_d()[1]);
      inverse_d()[2] =
          inverse_pivot(hn::NegMulAdd(l()[2], rest, hn::NegMulAdd(l()[1], sigma[2], sigma[5])));
    }
    return epsilon;
  }

  // The sums of w p I and w p become the slopes (Σ + εI)⁻¹ cov(I, p) and the offset mean(p) - a μ.
  HWY_INLINE void fit_input(Floats inverse_total, Floats* v) {
    Floats& offset = v[kChannels];
    offset = hn::Mul(offset, inverse_total);
    for (int i = 0; i < kChannels; ++i) {
      v[i] = hn::NegMulAdd(mean()[i], offset, hn::Mul(v[i], inverse_total));
    }
    if constexpr (kChannels == 3) {
      v[1] = hn::NegMulAdd(l()[0], v[0], v[1]);
      v[2] = hn::NegMulAdd(l()[2], v[1], hn::NegMulAdd(l()[1], v[0], v[2]));
    }
    for (int i = 0; i < kChannels; ++i) {
      v[i] = hn::Mul(v[i], inverse_d()[i]);
    }
    if constexpr (kChannels == 3) {
      v[1] = hn::NegMulAdd(l()[2], v[2], v[1]);
      v[0] = hn::NegMulAdd(l()[0], v[1], hn::NegMulAdd(l()[1], v[2], v[0]));
    }
    for (int i = 0; i < kChannels; ++i) {
      offset = hn::NegMulAdd(v[i], mean()[i], offset);
    }
  }

  // With the guide as its own input, the slopes are 1 - A and the offsets A μ, for A = ε (Σ +
  // εI)⁻¹.
  HWY_INLINE void fit_itself(Floats epsilon, Floats* fit) {
    Floats a[triangle_size(kChannels)];
    a[0] = hn::Mul(epsilon, inverse_d()[0]);
    if constexpr (kChannels == 3) {
      const Floats corner = hn::MulSub(l()[0], l()[2], l()[1]);  // of the inverse of L
      const Floats middle = hn::Mul(epsilon, inverse_d()[1]);
      a[5] = hn::Mul(epsilon, inverse_d()[2]);
      a[4] = hn::Neg(hn::Mul(a[5], l()[2]));
      a[3] = hn::NegMulAdd(a[4], l()[2], middle);
      a[2] = hn::Mul(a[5], corner);
      a[1] = hn::NegMulAdd(middle, l()[0], hn::Mul(a[4], corner));
      a[0] = hn::MulAdd(hn::Mul(middle, l()[0]), l()[0], hn::MulAdd(a[2], corner, a[0]));
    }
    for (int i = 0; i < kChannels; ++i) {
      Floats offset = splat(0);
      for (int j = 0; j < kChannels; ++j) {
        offset = hn::MulAdd(a[triangle_index(i, j)], mean()[j], offset);
        fit[triangle_index(i, j)] = hn::Sub(splat(i == j ? 1 : 0), a[triangle_index(i, j)]);
      }
      fit[triangle_size(kChannels) + i] = offset;
    }
  }
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
