#include "image/color_space.h"

#include <bit>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/color_space.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"

#ifndef EDGEWISE_CURVE_TABLE
#define EDGEWISE_CURVE_TABLE
namespace edgewise {
namespace {

// A tone curve is tabulated by the leading bits of the float |value| + 1. That gives even steps
// from 0 to 1, and steps that widen with the value in high dynamic range.
constexpr int kStepBits = 14;
constexpr float kCurveEnd = 131072;
constexpr int32_t kBitsOfOne = std::bit_cast<int32_t>(1.0F);
constexpr int32_t kStep = 1 << kStepBits;
constexpr int kCurveEntries = (std::bit_cast<int32_t>(kCurveEnd) - kBitsOfOne) / kStep + 2;

}  // namespace
}  // namespace edgewise
#endif

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats linearize(const float* curve, Floats value) {
  const Floats position = hn::Min(hn::Add(hn::Abs(value), splat(1)), splat(kCurveEnd));
  const Ints bits = hn::Sub(hn::BitCast(kInts, position), hn::Set(kInts, kBitsOfOne));
  const Ints entry = hn::ShiftRight<kStepBits>(bits);
  const Floats rest = hn::ConvertTo(kFloats, hn::And(bits, hn::Set(kInts, kStep - 1)));
  const Floats low = hn::GatherIndex(kFloats, curve, entry);
  const Floats high = hn::GatherIndex(kFloats, curve + 1, entry);
  return hn::CopySign(hn::MulAdd(hn::Sub(high, low), hn::Mul(rest, splat(1.0F / kStep)), low),
                      value);
}

// The cube root of CIE 1976, with its straight segment near black.
HWY_INLINE Floats compress(Floats value) {
  const Floats knee = splat(216.0F / 24389);
  const Floats x = hn::Max(value, knee);
  // Newton's method for x^(-1/3) needs no division. A third of the exponent is its first guess.
  const Floats exponent = hn::ConvertTo(kFloats, hn::BitCast(kInts, x));
  Floats y = hn::BitCast(
      kFloats, hn::ConvertTo(kInts, hn::NegMulAdd(exponent, splat(1.0F / 3), splat(1.41991e9F))));
  const Floats third = hn::Mul(x, splat(1.0F / 3));
  for (int step = 0; step < 3; ++step) {
    y = hn::Mul(y, hn::NegMulAdd(hn::Mul(third, y), hn::Mul(y, y), splat(4.0F / 3)));
  }
  return hn::IfThenElse(hn::Gt(value, knee), hn::Mul(hn::Mul(x, y), y),
                        hn::MulAdd(value, splat(841.0F / 108), splat(4.0F / 29)));
}

HWY_INLINE Floats lightness(Floats compressed_y) {
  return hn::MulSub(compressed_y, splat(116), splat(16));
}

void convert_to_lab(const ColorSpace& space, const ColorPlanes& color, int x, int y, int count,
                    const std::array<float*, 3>& lab) {
  // One channel at a time: short loops let the processor overlap the slow table lookups.
  for (int c = 0; c < color.count; ++c) {
    const float* curve = space.curve(c).data();
    const float* from = color[c].at(x, y);
    float* to = lab[c];
    for (int i = 0; i < count; i += kLanes) {
      store(linearize(curve, load(from + i)), to + i);
    }
  }
  const ColorSpace::Matrix matrix = space.to_white_relative_xyz();
  const auto [l, a, b] = lab;
  for (int i = 0; i < count; i += kLanes) {
    if (color.count == 1) {
      store(lightness(compress(load(l + i))), l + i);
      store(splat(0), a + i);
      store(splat(0), b + i);
      continue;
    }
    // Each row of the matrix sums to 1. In this form, grey gets a = b = 0 without rounding.
    const Floats green = load(a + i);
    const Floats red = hn::Sub(load(l + i), green);
    const Floats blue = hn::Sub(load(b + i), green);
    Floats xyz[3];
    for (int c = 0; c < 3; ++c) {
      xyz[c] = compress(
          hn::MulAdd(red, splat(matrix[c][0]), hn::MulAdd(blue, splat(matrix[c][2]), green)));
    }
    store(lightness(xyz[1]), l + i);
    store(hn::Mul(hn::Sub(xyz[0], xyz[1]), splat(500)), a + i);
    store(hn::Mul(hn::Sub(xyz[1], xyz[2]), splat(200)), b + i);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(convert_to_lab);

ColorSpace::ColorSpace(const Linearize& linearize, const Matrix& rgb_to_xyz) : matrix_(rgb_to_xyz) {
  std::vector<float> rgb;
  for (int entry = 0; entry < kCurveEntries; ++entry) {
    rgb.insert(rgb.end(), 3, std::bit_cast<float>(kBitsOfOne + entry * kStep) - 1);
  }
  linearize(rgb);
  for (size_t i = 0; i < rgb.size(); ++i) {
    // A steep or broken profile must not bring infinity or NaN into Lab.
    constexpr float kBrightest = 1e18F;
    curves_[i % 3].push_back(std::abs(rgb[i]) < kBrightest ? rgb[i] : kBrightest);
  }
  for (auto& row : matrix_) {
    const float white = row[0] + row[1] + row[2];
    for (float& factor : row) {
      factor = std::abs(factor / white) < 100 ? factor / white : 1.0F / 3;
    }
  }
}

void ColorSpace::to_lab(const ColorPlanes& color, int x, int y, int count,
                        const std::array<float*, 3>& lab) const {
  HWY_DYNAMIC_DISPATCH(convert_to_lab)(*this, color, x, y, count, lab);
}

}  // namespace edgewise
#endif
