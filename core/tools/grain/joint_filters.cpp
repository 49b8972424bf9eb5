// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/joint_filters.h"

#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/grain/joint_filters.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// A joint bilateral filter. The planes reach past `area` as far as the taps do, with no weight
// there.
template <int kColors>
void filter_jointly(const ColorPlanes& color, const ColorPlanes& guide, const Map& weight,
                    const std::vector<grain::Tap>& taps, const Map& range, const Rect& area,
                    ColorPlanes& result) {
  // (1 - t/4)^4 stands for exp(-t). It ends at 2.8σ, so a strong edge does not leak at all.
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const Floats scale =
        inverse_or_zero(load(range, x, y) * load(range, x, y) * splat(8 * kColors));
    Floats own[kColors];
    Floats middle[kColors];
    Floats sums[kColors];
    Floats total = splat(kMinWeight * kMinWeight);
    for (int c = 0; c < kColors; ++c) {
      own[c] = load(guide[c], x, y);
      middle[c] = load(color[c], x, y);
      sums[c] = splat(0);
    }
    for (const grain::Tap& tap : taps) {
      const int i = x + tap.dx;
      const int j = y + tap.dy;
      Floats squares = splat(0);
      for (int c = 0; c < kColors; ++c) {
        const Floats gap = load(guide[c], i, j) - own[c];
        squares = hn::MulAdd(gap, gap, squares);
      }
      Floats share = hn::Max(hn::NegMulAdd(squares, scale, splat(1)), splat(0));
      share = share * share;
      share = share * share * load(weight, i, j) * splat(tap.weight);
      total = total + share;
      for (int c = 0; c < kColors; ++c) {
        sums[c] = hn::MulAdd(share, load(color[c], i, j) - middle[c], sums[c]);
      }
    }
    for (int c = 0; c < kColors; ++c) {
      store(middle[c] + sums[c] / total, result[c], x, y);
    }
  });
}

void filter_band(const ColorPlanes& color, const ColorPlanes& guide, const Map& weight,
                 const std::vector<grain::Tap>& taps, const Map& range, const Rect& band,
                 ColorPlanes& result) {
  (color.count == 1 ? filter_jointly<1> : filter_jointly<3>)(color, guide, weight, taps, range,
                                                             band, result);
}

// Its weights fall slowly, so that a pixel unlike all the smooth colours still takes their mean.
template <int kColors>
void snap(const ColorPlanes& smooth, const Raster& photo, const Map& range,
          const std::vector<grain::Tap>& taps, const Rect& area, ColorPlanes& result) {
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const Floats scale = inverse_or_zero(load(range, x, y) * load(range, x, y) * splat(kColors));
    Floats own[kColors];
    Floats middle[kColors];
    Floats sums[kColors];
    Floats total = splat(0);
    for (int c = 0; c < kColors; ++c) {
      own[c] = load(photo.color[c], x, y);
      middle[c] = load(smooth[c], x, y);
      sums[c] = splat(0);
    }
    for (const grain::Tap& tap : taps) {
      Floats other[kColors];
      Floats squares = splat(0);
      for (int c = 0; c < kColors; ++c) {
        other[c] = load(smooth[c], x + tap.dx, y + tap.dy);
        squares = hn::MulAdd(other[c] - own[c], other[c] - own[c], squares);
      }
      Floats share = hn::Max(splat(1) / hn::MulAdd(squares, scale, splat(1)), splat(kMinWeight));
      share = share * share * share * splat(tap.weight);
      total = total + share;
      for (int c = 0; c < kColors; ++c) {
        sums[c] = hn::MulAdd(share, other[c] - middle[c], sums[c]);
      }
    }
    for (int c = 0; c < kColors; ++c) {
      store(middle[c] + sums[c] / total, result[c], x, y);
    }
  });
}

void snap_band(const ColorPlanes& smooth, const Raster& photo, const Map& range,
               const std::vector<grain::Tap>& taps, const Rect& band, ColorPlanes& result) {
  (smooth.count == 1 ? snap<1> : snap<3>)(smooth, photo, range, taps, band, result);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(filter_band);
HWY_EXPORT(snap_band);
}  // namespace edgewise

namespace edgewise::grain {
namespace {

constexpr int kPasses = 3;  // after the blur; edges hardly change in more
constexpr double kWideSigma = 2;
constexpr double kSigmas = 2.3;  // the kernel's radius

int radius_of(double sigma) { return static_cast<int>(std::lround(kSigmas * sigma)); }

// A disc. A wide one does as well with every other pixel.
std::vector<Tap> taps_of(double sigma) {
  const int radius = radius_of(sigma);
  std::vector<Tap> taps;
  for_each_pixel(Rect{0, 0, 1, 1}.grown(radius), [&](int dx, int dy) {
    const int squared = dx * dx + dy * dy;
    if (squared <= radius * (radius + 1) && (sigma < kWideSigma || (dx + dy) % 2 == 0)) {
      taps.push_back(
          {dx, dy,
           squared == 0 ? 1 : static_cast<float>(std::exp(-squared / (2 * sigma * sigma)))});
    }
  });
  return taps;
}

// A copy over `area`, which is 0 where the map ends.
Map copy_over(const Map& map, const Rect& area) {
  Map result(area, 1, 0);
  const Rect both = area.within(map.area());
  for (int y = both.y; y < both.bottom(); ++y) {
    std::copy_n(map.at(both.x, y), both.width, result.at(both.x, y));
  }
  return result;
}

}  // namespace

ColorPlanes rolling_guidance(const ColorPlanes& color, const ColorPlanes& first_guide,
                             const Map& weight, const Map& range, double form_sigma, double sigma,
                             const ParallelFor& parallel_for) {
  const int radius = radius_of(form_sigma);
  const Rect area = weight.area();
  const Rect padded = area.grown(radius);
  const Map counts = copy_over(weight, padded);
  ColorPlanes source;
  ColorPlanes guide;
  ColorPlanes next;
  source.count = guide.count = next.count = color.count;
  parallel_for(color.count, [&](int c) {
    source[c] = copy_over(color[c], padded);
    guide[c] = copy_over(first_guide[c], padded);
    next[c] = Map(padded, 1, 0);
  });
  for (int pass = 0; pass <= kPasses; ++pass) {
    const std::vector<Tap> taps = taps_of(pass < kPasses ? form_sigma : sigma);
    for_each_band(area, parallel_for, [&](const Rect& band) {
      HWY_DYNAMIC_DISPATCH(filter_band)(source, guide, counts, taps, range, band, next);
    });
    std::swap(guide, next);
  }
  for (Map& plane : guide.all()) {
    plane = copy_over(plane, area);
  }
  return guide;
}

ColorPlanes snap_edges(const ColorPlanes& smooth, const Raster& photo, const Map& range,
                       const ParallelFor& parallel_for) {
  // Enlarging has spread an edge over about this many pixels to either side.
  constexpr int kReach = 2;
  constexpr float kOfNeighbor = 0.25F;
  const std::vector<Tap> taps{{0, 0, 1},
                              {-kReach, 0, kOfNeighbor},
                              {kReach, 0, kOfNeighbor},
                              {0, -kReach, kOfNeighbor},
                              {0, kReach, kOfNeighbor},
                              {-1, -1, kOfNeighbor},
                              {1, -1, kOfNeighbor},
                              {-1, 1, kOfNeighbor},
                              {1, 1, kOfNeighbor}};
  const Rect area = photo.area();
  ColorPlanes result(area, smooth.count);
  for_each_band(area, parallel_for, [&](const Rect& band) {
    const Rect around = band.grown(kReach);
    const int width = around.width + kMaxLanes;
    ColorPlanes padded({around.x, around.y, width, around.height}, smooth.count);
    for (int c = 0; c < smooth.count; ++c) {
      for (int y = around.y; y < around.bottom(); ++y) {
        read_clamped(smooth[c], area, around.x, y, width, padded[c].row(y));
      }
    }
    HWY_DYNAMIC_DISPATCH(snap_band)(padded, photo, range, taps, band, result);
  });
  return result;
}

}  // namespace edgewise::grain
#endif
