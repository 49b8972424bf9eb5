// SPDX-License-Identifier: LGPL-3.0-or-later
#include "image/color_space.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/color_space.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// These need the short names above.
#include "image/gather-inl.h"
#include "image/srgb-inl.h"

#ifndef EDGEWISE_CURVE_TABLE
#define EDGEWISE_CURVE_TABLE
namespace edgewise {
namespace {

// A curve is tabulated by the leading bits of the float |value| + offset. That gives even steps up
// to the offset, and steps that widen with the value beyond it. Negative values follow in a second
// half, because tone curves need not be symmetric.
template <int kOffsetExponent, int kEndExponent, int kStepsPerOctaveBits>
struct Table {
  static constexpr int kStepBits = 23 - kStepsPerOctaveBits;
  static constexpr int32_t kStep = 1 << kStepBits;
  static constexpr int32_t kOffsetBits = (127 + kOffsetExponent) << 23;
  static constexpr float kOffset = std::bit_cast<float>(kOffsetBits);
  static constexpr float kEnd = std::bit_cast<float>((127 + kEndExponent) << 23);
  static constexpr int kHalf = ((kEndExponent - kOffsetExponent) << kStepsPerOctaveBits) + 2;

  static float size_at(int entry) {
    return std::bit_cast<float>(kOffsetBits + entry * kStep) - kOffset;
  }
};

using ToLinear = Table<0, 17, 9>;
using FromLinear = Table<-24, 44, 7>;  // its curves are steep near 0

}  // namespace
}  // namespace edgewise
#endif

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

template <class Layout>
HWY_INLINE Floats look_up(const float* curve, Floats value) {
  const Floats position = hn::Min(hn::Abs(value) + splat(Layout::kOffset), splat(Layout::kEnd));
  const Ints bits = hn::BitCast(kInts, position) - hn::Set(kInts, Layout::kOffsetBits);
  const Ints negative = hn::ShiftRight<31>(hn::BitCast(kInts, value));
  const Ints entry =
      hn::ShiftRight<Layout::kStepBits>(bits) + hn::And(negative, hn::Set(kInts, Layout::kHalf));
  const Floats rest = hn::ConvertTo(kFloats, hn::And(bits, hn::Set(kInts, Layout::kStep - 1)));
  return hn::CopySign(gather_between(curve, entry, rest * splat(1.0F / Layout::kStep)), value);
}

// The same for the curve of sRGB, whose formula is several times as fast as a gather.
template <class Layout>
HWY_INLINE Floats apply_curve(const float* curve, bool is_srgb, Floats value) {
  if (!is_srgb) {
    return look_up<Layout>(curve, value);
  }
  const Floats result =
      std::is_same_v<Layout, ToLinear> ? srgb_to_linear(value) : srgb_from_linear(value);
  // Rounding must not send black and white to the table.
  const auto covered = hn::Abs(value - splat(0.5F)) < splat(0.5001F);
  return hn::AllTrue(kFloats, covered)
             ? result
             : hn::IfThenElse(covered, result, look_up<Layout>(curve, value));
}

// The cube root of CIE 1976, with its straight segment near black.
HWY_INLINE Floats compress(Floats value) {
  const Floats knee = splat(216.0F / 24389);
  const Floats x = hn::Max(value, knee);
  // Newton's method for x^(-1/3) needs no division. A third of the exponent is its first guess.
  const Floats exponent = hn::ConvertTo(kFloats, hn::BitCast(kInts, x));
  Floats y = hn::BitCast(
      kFloats, truncate_in_range(hn::NegMulAdd(exponent, splat(1.0F / 3), splat(1.41991e9F))));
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

void convert_to_lab(const ColorSpace& space, bool is_srgb, const ColorPlanes& color, int x, int y,
                    int count, const std::array<float*, 3>& lab) {
  // One channel at a time: short loops let the processor overlap the slow table lookups.
  for (int c = 0; c < color.count; ++c) {
    const float* curve = space.curve(c).data();
    const float* from = color[c].at(x, y);
    float* to = lab[c];
    for (int i = 0; i < count; i += kLanes) {
      store(apply_curve<ToLinear>(curve, is_srgb, load(from + i)), to + i);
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

HWY_INLINE Floats expand(Floats value) {
  return hn::IfThenElse(value > splat(6.0F / 29), value * value * value,
                        (value - splat(4.0F / 29)) * splat(108.0F / 841));
}

void convert_from_lab(const ColorSpace& space, bool is_srgb, const ColorPlanes& lab,
                      const Rect& area, ColorPlanes& planes) {
  const ColorSpace::Matrix matrix = space.from_white_relative_xyz();
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const Floats compressed = (load(lab[0], x, y) + splat(16)) * splat(1.0F / 116);
    const Floats luminance = expand(compressed);
    if (planes.count == 1) {
      store(luminance, planes[0], x, y);
      return;
    }
    // The same form as above keeps grey exactly grey.
    const auto excess = [&](int c, float factor) HWY_ATTR {
      return expand(hn::MulAdd(load(lab[c], x, y), splat(factor), compressed)) - luminance;
    };
    const Floats more_x = excess(1, 1.0F / 500);
    const Floats more_z = excess(2, -1.0F / 200);
    for (int c = 0; c < 3; ++c) {
      store(luminance + more_x * splat(matrix[c][0]) + more_z * splat(matrix[c][2]), planes[c], x,
            y);
    }
  });
  for (int c = 0; c < planes.count; ++c) {
    const float* curve = space.inverse_curve(c).data();
    for_each_vector(area, [&](int x, int y) HWY_ATTR {
      store(apply_curve<FromLinear>(curve, is_srgb, load(planes[c], x, y)), planes[c], x, y);
    });
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(convert_to_lab);
HWY_EXPORT(convert_from_lab);

namespace {

// The sizes of the linear values for one sign, which never fall.
std::array<std::vector<float>, 3> measure_curves(const ColorSpace::Linearize& linearize,
                                                 float sign) {
  std::vector<float> rgb;
  for (int entry = 0; entry < ToLinear::kHalf; ++entry) {
    rgb.insert(rgb.end(), 3, sign * ToLinear::size_at(entry));
  }
  linearize(rgb);
  std::array<std::vector<float>, 3> curves;
  for (size_t i = 0; i < rgb.size(); ++i) {
    // A steep or broken profile must not bring infinity or NaN into Lab.
    constexpr float kBrightest = 1e18F;
    std::vector<float>& curve = curves[i % 3];
    const float size = std::abs(rgb[i]) < kBrightest ? sign * rgb[i] : kBrightest;
    curve.push_back(std::max(size, curve.empty() ? 0 : curve.back()));
  }
  return curves;
}

bool is_srgb(const std::vector<float>& curve) {
  constexpr double kTolerance = 1e-5;  // of white; a profile keeps its numbers in 16 bits
  for (int entry = 0; ToLinear::size_at(entry) <= 1; ++entry) {
    const double value = ToLinear::size_at(entry);
    const double linear = value > 0.04045 ? std::pow((value + 0.055) / 1.055, 2.4) : value / 12.92;
    if (std::abs(curve[entry] - linear) > kTolerance) {
      return false;
    }
  }
  return true;
}

void append_inverse(const std::vector<float>& curve, std::vector<float>& inverse) {
  for (int entry = 0; entry < FromLinear::kHalf; ++entry) {
    const float linear = std::clamp(FromLinear::size_at(entry), curve.front(), curve.back());
    const auto above =
        static_cast<int>(std::lower_bound(curve.begin() + 1, curve.end(), linear) - curve.begin());
    const float rise = curve[above] - curve[above - 1];
    inverse.push_back(std::lerp(ToLinear::size_at(above - 1), ToLinear::size_at(above),
                                rise > 0 ? (linear - curve[above - 1]) / rise : 0));
  }
}

ColorSpace::Matrix inverted(const ColorSpace::Matrix& m) {
  const auto cofactor = [&](int i, int j) {
    return m[(i + 1) % 3][(j + 1) % 3] * m[(i + 2) % 3][(j + 2) % 3] -
           m[(i + 1) % 3][(j + 2) % 3] * m[(i + 2) % 3][(j + 1) % 3];
  };
  const float determinant =
      m[0][0] * cofactor(0, 0) + m[0][1] * cofactor(0, 1) + m[0][2] * cofactor(0, 2);
  ColorSpace::Matrix inverse{};
  for (int i = 0; i < 9 && std::abs(determinant) > 1e-6F; ++i) {
    inverse[i / 3][i % 3] = cofactor(i % 3, i / 3) / determinant;
  }
  return inverse;
}

}  // namespace

ColorSpace::ColorSpace(const Linearize& linearize, const Matrix& rgb_to_xyz) : matrix_(rgb_to_xyz) {
  const auto positive = measure_curves(linearize, 1);
  const auto negative = measure_curves(linearize, -1);
  has_srgb_curve_ = std::ranges::all_of(positive, is_srgb);
  for (int c = 0; c < 3; ++c) {
    // A curve that maps all negative values to black would clip them, so it is mirrored.
    const bool usable = negative[c].back() > negative[c][1];
    for (const auto* half : {&positive[c], usable ? &negative[c] : &positive[c]}) {
      curves_[c].insert(curves_[c].end(), half->begin(), half->end());
      append_inverse(*half, inverse_curves_[c]);
    }
  }
  for (auto& row : matrix_) {
    const float white = row[0] + row[1] + row[2];
    for (float& factor : row) {
      factor = std::abs(factor / white) < 100 ? factor / white : 1.0F / 3;
    }
  }
  inverse_matrix_ = inverted(matrix_);
}

void ColorSpace::to_lab(const ColorPlanes& color, const Rect& area, ColorPlanes& lab,
                        Curve way) const {
  for (int y = area.y; y < area.bottom(); ++y) {
    to_lab(color, area.x, y, area.width,
           {lab[0].at(area.x, y), lab[1].at(area.x, y), lab[2].at(area.x, y)}, way);
  }
}

void ColorSpace::from_lab(const ColorPlanes& lab, const Rect& area, ColorPlanes& color,
                          Curve way) const {
  HWY_DYNAMIC_DISPATCH(convert_from_lab)(*this, has_srgb_curve_ && way == Curve::kFastest, lab,
                                         area, color);
}

void ColorSpace::to_lab(const ColorPlanes& color, int x, int y, int count,
                        const std::array<float*, 3>& lab, Curve way) const {
  HWY_DYNAMIC_DISPATCH(convert_to_lab)(*this, has_srgb_curve_ && way == Curve::kFastest, color, x,
                                       y, count, lab);
}

}  // namespace edgewise
#endif
