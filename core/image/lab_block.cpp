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
  for (int y = area.y; y < area.bottom(); ++y) {
    const float* from[3];
    const float* to[3];
    for (int c = 0; c < 3; ++c) {
      from[c] = before[c % before.count].at(area.x, y);
      to[c] = after[c % before.count].at(area.x, y);
    }
    float* marks = changed.at(area.x, y);
    for (ptrdiff_t x = 0, width = area.width; x < width; x += kLanes) {
      Floats change = splat(0);
      for (int c = 0; c < 3; ++c) {
        change = hn::Max(change, hn::Abs(load(to[c] + x) - load(from[c] + x)));
      }
      store(hn::IfThenElseZero(change > splat(kRoundingError), splat(1)), marks + x);
    }
  }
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
