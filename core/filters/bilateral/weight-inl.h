// SPDX-License-Identifier: LGPL-3.0-or-later
// The Gaussian weight, in few instructions. Like simd-inl.h, this follows foreach_target.h and has
// no include guard.
//
// The bits of a float, read as an integer, are nearly its logarithm (Schraudolph, 1999). So
// logarithms are kept in that unit, and colours are scaled to make their squared distance one too.

#include <cmath>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

inline constexpr double kBitsPerOctave = 1 << 23;
inline constexpr double kBitsPerNat = kBitsPerOctave * std::numbers::log2e;
// Add this once to a sum of logarithms. The small part undoes the mean error of to_weight().
inline constexpr float kLogOfOne = static_cast<float>((127 - 1.0573) * kBitsPerOctave);

inline float color_scale(double range_sigma) {
  return static_cast<float>(std::sqrt(kBitsPerNat / 2) / range_sigma);
}

// Within 1%, and never so small that products with it become denormal.
HWY_INLINE Floats to_weight(Floats logarithm) {
  const Ints bits = truncate_in_range(hn::Max(logarithm, splat(60 * kBitsPerOctave)));
  // The error repeats in each octave. Half an octave on, it has the other sign.
  return hn::MulAdd(hn::BitCast(kFloats, bits + hn::Set(kInts, 1 << 22)),
                    splat(std::numbers::sqrt2_v<float> / 2), hn::BitCast(kFloats, bits));
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
