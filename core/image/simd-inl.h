// SPDX-License-Identifier: LGPL-3.0-or-later
// Short names for Highway code. Include it after <hwy/foreach_target.h>. It has no include guard,
// because Highway compiles the including file once for each instruction set.

#include <hwy/highway.h>

#include <cstdint>
#include <numbers>

#include "image/plane.h"
#include "image/tiling.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, kMaxLanes>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;

inline constexpr FloatTag kFloats;
inline constexpr IntTag kInts;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(kFloats));
static_assert(kLanes >= 4, "a vector must hold one RGBA pixel");

HWY_INLINE Floats splat(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Floats load(const float* from) { return hn::LoadU(kFloats, from); }
HWY_INLINE Ints load(const int32_t* from) { return hn::LoadU(kInts, from); }
// An intrinsic's store may alias anything, so a loop would load its planes' addresses and strides
// again after each. This one is known to change only floats.
HWY_INLINE void store(Floats value, float* to) {
  using Lanes [[gnu::vector_size(sizeof(Floats)), gnu::aligned(alignof(float))]] = float;
  static_assert(sizeof(Lanes) == kLanes * sizeof(float));
  *reinterpret_cast<Lanes*>(to) = __builtin_bit_cast(Lanes, value);
}
HWY_INLINE void store(Ints value, int32_t* to) { hn::StoreU(value, kInts, to); }

HWY_INLINE Floats load(const Plane<float>& plane, int x, int y) { return load(plane.at(x, y)); }
HWY_INLINE void store(Floats value, Plane<float>& plane, int x, int y) {
  store(value, plane.at(x, y));
}

// For values that an int can hold. Highway's usual conversion spends two more steps on the others.
HWY_INLINE Ints truncate_in_range(Floats value) {
#if HWY_MAJOR > 1 || HWY_MINOR >= 2
  return hn::ConvertInRangeTo(kInts, value);
#else
  return hn::ConvertTo(kInts, value);
#endif
}

HWY_INLINE float sum_of_lanes(Floats value) { return hn::GetLane(hn::SumOfLanes(kFloats, value)); }

// Calls visit(x, y) for vectors that cover `area`. The last in a row may pass its end.
template <class Visit>
HWY_INLINE void for_each_vector(const Rect area, const Visit& visit) {
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = area.x; x < area.right(); x += kLanes) {
      visit(x, y);
    }
  }
}

// The same, with bands of rows shared out.
template <class Visit>
void for_each_vector(const Rect& area, const ParallelFor& parallel_for, const Visit& visit) {
  for_each_band(area, parallel_for,
                [&](const Rect& band) HWY_ATTR { for_each_vector(band, visit); });
}

HWY_INLINE Floats clamp_to_unit(Floats value) {
  return hn::Min(hn::Max(value, splat(0)), splat(1));
}

HWY_INLINE Floats mix(Floats from, Floats to, Floats share) {
  return hn::MulAdd(to - from, share, from);
}

// Piecewise linear, and within 0.06 of the logarithm.
HWY_INLINE Floats rough_log(Floats value) {
  const Ints bits = hn::BitCast(kInts, value) - hn::BitCast(kInts, splat(1));
  return hn::ConvertTo(kFloats, bits) * splat(std::numbers::ln2_v<float> / (1 << 23));
}

HWY_INLINE Floats inverse_or_zero(Floats total) {
  return hn::IfThenElseZero(hn::Gt(total, splat(0)), hn::Div(splat(1), total));
}

// Reads kLanes pixels, each of kColors values and then an alpha or a weight.
template <int kColors>
HWY_INLINE void load_packed(const float* from, Floats* color, Floats& last) {
  if constexpr (kColors == 1) {
    hn::LoadInterleaved2(kFloats, from, color[0], last);
  } else {
    hn::LoadInterleaved4(kFloats, from, color[0], color[1], color[2], last);
  }
}

template <int kColors>
HWY_INLINE void store_packed(const Floats* color, Floats last, float* to) {
  if constexpr (kColors == 1) {
    hn::StoreInterleaved2(color[0], last, kFloats, to);
  } else {
    hn::StoreInterleaved4(color[0], color[1], color[2], last, kFloats, to);
  }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
