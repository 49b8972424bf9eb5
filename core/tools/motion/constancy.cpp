// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/constancy.h"

#include <algorithm>

#include "ops/resample/warp.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/motion/constancy.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using motion::Tensor;

constexpr int kMargin = 2;       // of two derivatives in a row
constexpr float kZeta = 0.004F;  // a gradient below this is noise, and is not scaled up

// Adds the constraint a du + b dv + c = 0. It is scaled by its gradient, so that faint and strong
// texture count alike (Zimmer, Bruhn and Weickert, "Optic Flow in Harmony", 2011).
HWY_INLINE void constrain(Floats a, Floats b, Floats c, Floats weight, Floats* tensor) {
  const Floats terms[3] = {a, b, c};
  const Floats scale = weight / (a * a + b * b + splat(kZeta * kZeta));
  for (int i = 0, k = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j, ++k) {
      tensor[k] = hn::MulAdd(scale * terms[i], terms[j], tensor[k]);
    }
  }
}

void make_tensors(const Raster& from, const Raster& to, const Flow& flow, const Rect& band,
                  std::array<Tensor, 2>& tensors) {
  const Raster warped = warp(to, flow, band.grown(kMargin).within(from.area()));
  const Rect padded = band.grown(kMargin);
  const int colors = from.color.count;
  // The mean of the two frames, and their difference.
  Raster means(padded, colors);
  Raster changes(padded, colors);
  for (int c = 0; c < colors; ++c) {
    for (int y = padded.y; y < padded.bottom(); ++y) {
      read_clamped(from.color[c], from.area(), padded.x, y, padded.width, means.color[c].row(y));
      read_clamped(warped.color[c], warped.area(), padded.x, y, padded.width,
                   changes.color[c].row(y));
    }
    for_each_vector(padded, [&](int x, int y) HWY_ATTR {
      const Floats change = load(changes.color[c], x, y) - load(means.color[c], x, y);
      store(hn::MulAdd(change, splat(0.5F), load(means.color[c], x, y)), means.color[c], x, y);
      store(change, changes.color[c], x, y);
    });
  }
  for_each_vector(band, [&](int x, int y) HWY_ATTR {
    const Floats weight =
        load(from.weight, x, y) * load(warped.weight, x, y) / splat(static_cast<float>(colors));
    const auto slope = [&](const Map& map, int dx, int dy, int at_y = 0) HWY_ATTR {
      return (load(map, x + dx, y + at_y + dy) - load(map, x - dx, y + at_y - dy)) * splat(0.5F);
    };
    Floats sums[2][6];
    for (int k = 0; k < 6; ++k) {
      sums[0][k] = sums[1][k] = splat(0);
    }
    for (int c = 0; c < colors; ++c) {
      const Map& mean = means.color[c];
      const Map& change = changes.color[c];
      const auto bend = [&](int dx, int dy) HWY_ATTR {
        return (load(mean, x + dx, y + dy) + load(mean, x - dx, y - dy)) * splat(0.25F) -
               load(mean, x, y) * splat(0.5F);
      };
      const Floats twist = (slope(mean, 1, 0, 1) - slope(mean, 1, 0, -1)) * splat(0.5F);
      constrain(slope(mean, 1, 0), slope(mean, 0, 1), load(change, x, y), weight, sums[0]);
      constrain(bend(2, 0), twist, slope(change, 1, 0), weight, sums[1]);
      constrain(twist, bend(0, 2), slope(change, 0, 1), weight, sums[1]);
    }
    for (int k = 0; k < 12; ++k) {
      store(sums[k / 6][k % 6], tensors[k / 6][k % 6], x, y);
    }
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(make_tensors);

std::array<motion::Tensor, 2> motion::constancy_tensors(const Raster& from, const Raster& to,
                                                        const Flow& flow,
                                                        const ParallelFor& parallel_for) {
  std::array<Tensor, 2> tensors;
  for (int k = 0; k < 12; ++k) {
    tensors[k / 6][k % 6].reset(from.area());
  }
  for_each_tile(from.area(), from.area().width, 48, parallel_for, [&](const Rect& band) {
    HWY_DYNAMIC_DISPATCH(make_tensors)(from, to, flow, band, tensors);
  });
  return tensors;
}

}  // namespace edgewise
#endif
