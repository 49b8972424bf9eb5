// SPDX-License-Identifier: LGPL-3.0-or-later
// The tone curve of sRGB (IEC 61966-2-1) between 0 and 1, without a table. The powers are least
// squares fits at Chebyshev's nodes, and are right to 0.000002. Like simd-inl.h, this follows
// foreach_target.h and has no include guard.

#include <array>

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

// The highest power comes first.
HWY_INLINE Floats polynomial(const std::array<float, 8>& factors, Floats x) {
  Floats sum = splat(factors[0]);
  for (size_t i = 1; i < factors.size(); ++i) {
    sum = hn::MulAdd(sum, x, splat(factors[i]));
  }
  return sum;
}

HWY_INLINE Floats srgb_to_linear(Floats value) {
  constexpr std::array kPowerOfRoot{0.132493686F, -0.710370243F, 1.65883203F, -2.22978706F,
                                    1.9455328F,   -1.25182196F,  1.42684122F, 0.0282797573F};
  const Floats base = hn::MulAdd(hn::Abs(value), splat(1 / 1.055F), splat(0.055F / 1.055F));
  return hn::IfThenElse(value > splat(0.04045F),
                        base * base * polynomial(kPowerOfRoot, hn::Sqrt(base)),
                        value * splat(1 / 12.92F));
}

HWY_INLINE Floats srgb_from_linear(Floats value) {
  constexpr std::array kCurveOfFourthRoot{-0.0719867538F, 0.376441817F,  -0.865614199F,
                                          1.17758648F,    -1.1383683F,   1.4559276F,
                                          0.124525625F,   -0.0585125103F};
  return hn::IfThenElse(value > splat(0.0031308F),
                        polynomial(kCurveOfFourthRoot, hn::Sqrt(hn::Sqrt(hn::Abs(value)))),
                        value * splat(12.92F));
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
