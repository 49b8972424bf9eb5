// SPDX-License-Identifier: LGPL-3.0-or-later
#include "image/pixels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/pixels.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Larger values could overflow in a sum of squares, so they are left alone like infinity.
constexpr float kMaxValue = 1e12F;

template <int kColors>
void unpack_rows(const Plane<float>& packed, ColorPlanes& planes, Plane<float>& weights) {
  const Rect area = packed.area();
  for (int y = area.y; y < area.bottom(); ++y) {
    const float* from = packed.at(area.x, y);
    float* weight = weights.row(y);
    float* colors[kColors];
    for (int c = 0; c < kColors; ++c) {
      colors[c] = planes[c].row(y);
    }
    for (ptrdiff_t x = 0; x < round_up(area.width, kMaxLanes); x += kLanes) {
      Floats color[kColors];
      Floats alpha;
      load_packed<kColors>(from + x * (kColors + 1), color, alpha);
      // Every comparison with NaN is false.
      auto usable = hn::And(hn::Ge(alpha, splat(kMinWeight)), hn::Lt(alpha, splat(kMaxValue)));
      usable =
          hn::And(usable, hn::FirstN(kFloats, std::clamp<ptrdiff_t>(area.width - x, 0, kLanes)));
      for (int c = 0; c < kColors; ++c) {
        usable = hn::And(usable, hn::Lt(hn::Abs(color[c]), splat(kMaxValue)));
      }
      for (int c = 0; c < kColors; ++c) {
        store(hn::IfThenElseZero(usable, color[c]), colors[c] + x);
      }
      store(hn::IfThenElseZero(usable, hn::Min(alpha, splat(1))), weight + x);
    }
  }
}

template <int kColors>
void blend_rows(const Result& result, const Plane<float>& original, Plane<float>& packed) {
  const Rect area = packed.area();
  const bool premultiplied = result.premultiplied;
  for (int y = area.y; y < area.bottom(); ++y) {
    const float* from = original.at(area.x, y);
    const float* weights = result.weight.at(area.x, y);
    const float* amounts = result.amount != nullptr ? result.amount->at(area.x, y) : nullptr;
    const float* colors[kColors];
    for (int c = 0; c < kColors; ++c) {
      colors[c] = result.color[c].at(area.x, y);
    }
    float* to = packed.row(y);
    for (ptrdiff_t x = 0; x < area.width; x += kLanes) {
      Floats color[kColors];
      Floats alpha;
      load_packed<kColors>(from + x * (kColors + 1), color, alpha);
      const Floats weight = load(weights + x);
      const Floats amount = amounts != nullptr ? load(amounts + x) : splat(1);
      const Floats opacity = hn::Min(alpha, splat(1));
      const Floats taken = hn::Div(hn::Mul(amount, weight), opacity);
      const Floats kept = hn::Sub(splat(1), taken);
      const Floats scale = premultiplied ? hn::Div(amount, opacity) : taken;
      const auto filtered = hn::Gt(weight, splat(0));
      for (int c = 0; c < kColors; ++c) {
        const Floats mixed = hn::MulAdd(scale, load(colors[c] + x), hn::Mul(kept, color[c]));
        color[c] = hn::IfThenElse(filtered, mixed, color[c]);
      }
      store_packed<kColors>(color, alpha, to + x * (kColors + 1));
    }
  }
}

void unpack_any(const Plane<float>& packed, ColorPlanes& color, Plane<float>& weight) {
  (color.count == 1 ? unpack_rows<1> : unpack_rows<3>)(packed, color, weight);
}

void premultiply_rows(ColorPlanes& color, const Plane<float>& weights, int top, int bottom) {
  const int width = weights.area().width;
  for (int y = top; y < bottom; ++y) {
    const float* weight = weights.row(y);
    for (int c = 0; c < color.count; ++c) {
      float* value = color[c].row(y);
      for (int x = 0; x < width; x += kLanes) {
        store(hn::Mul(load(value + x), load(weight + x)), value + x);
      }
    }
  }
}

void blend_any(const Result& result, const Plane<float>& original, Plane<float>& packed) {
  (result.color.count == 1 ? blend_rows<1> : blend_rows<3>)(result, original, packed);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(unpack_any);
HWY_EXPORT(premultiply_rows);
HWY_EXPORT(blend_any);

void unpack(const Plane<float>& packed, ColorPlanes& color, Plane<float>& weight) {
  HWY_DYNAMIC_DISPATCH(unpack_any)(packed, color, weight);
}

void premultiply(ColorPlanes& color, const Plane<float>& weight, int top, int bottom) {
  HWY_DYNAMIC_DISPATCH(premultiply_rows)(color, weight, top, bottom);
}

void blend(const Result& result, const Plane<float>& original, Plane<float>& packed) {
  HWY_DYNAMIC_DISPATCH(blend_any)(result, original, packed);
}

}  // namespace edgewise
#endif
