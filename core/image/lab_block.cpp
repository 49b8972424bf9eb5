// SPDX-License-Identifier: LGPL-3.0-or-later
#include "image/lab_block.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/lab_block.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

void mark_changes(const ColorPlanes& before, const ColorPlanes& after, const Rect& area,
                  Plane<float>& changed) {
  constexpr float kRoundingError = 1e-4F;
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    Floats change = splat(0);
    for (int c = 0; c < before.count; ++c) {
      change = hn::Max(change, hn::Abs(load(after[c], x, y) - load(before[c], x, y)));
    }
    store(hn::IfThenElseZero(change > splat(kRoundingError), splat(1)), changed, x, y);
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(mark_changes);

LabBlock::LabBlock(const Image& input, const Rect& area, int margin,
                   const ParallelFor& parallel_for)
    : space_(input.space()),
      block_(input, area, margin, parallel_for),
      lab_(known(), 3),
      weight_(known()) {
  lab_.count = input.colors();
  block_.read([&](const Plane<float>& packed) {
    unpack(packed, lab_, weight_);
    space_.to_lab(lab_, packed.area(), lab_, ColorSpace::Curve::kFastest);
  });
}

void LabBlock::write(const ColorPlanes& result, Image& output) const {
  Plane<float> changed(area());
  ColorPlanes color(area(), result.count);
  block_.for_each_band(area(), [&](const Rect& band) {
    HWY_DYNAMIC_DISPATCH(mark_changes)(lab_, result, band, changed);
    space_.from_lab(result, band, color, ColorSpace::Curve::kFastest);
  });
  block_.write({.color = color, .weight = weight_, .amount = &changed}, output);
}

}  // namespace edgewise
#endif
