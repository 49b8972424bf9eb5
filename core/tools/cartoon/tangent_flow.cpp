// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cartoon/tangent_flow.h"

#include <array>
#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/cartoon/tangent_flow.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "image/gather-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr std::array kWeights{0.88F, 0.61F, 0.32F};  // a Gaussian, at each step to one side

void smooth_along(const Map& flow_across, const Map& flow_down, const Map& straightness,
                  float reach, std::span<const Map> before, std::span<Map* const> maps,
                  const ParallelFor& parallel_for) {
  const Rect area = before[0].area();
  const float per_pixel =
      static_cast<float>(straightness.area().width) / static_cast<float>(area.width);
  const float total = 1 + 2 * (kWeights[0] + kWeights[1] + kWeights[2]);
  const auto cells_at = [&](Floats u, Floats v) HWY_ATTR {
    return Places(straightness.area(), straightness.stride(), (u + splat(0.5F)) * splat(per_pixel),
                  (v + splat(0.5F)) * splat(per_pixel));
  };
  for_each_vector(area, parallel_for, [&](int x, int y) HWY_ATTR {
    const Floats columns = hn::Iota(kFloats, x);
    const Floats row = splat(static_cast<float>(y));
    const Places start = cells_at(columns, row);
    const Floats step = start.at_corner(straightness) * splat(reach / kWeights.size() / per_pixel);
    const Floats first_across = step * start.at_corner(flow_across);
    const Floats first_down = step * start.at_corner(flow_down);
    for (const float side : {-1.0F, 1.0F}) {
      Floats across = splat(side) * first_across;
      Floats down = splat(side) * first_down;
      Floats u = columns;
      Floats v = row;
      for (size_t k = 0; k < kWeights.size(); ++k) {
        if (k > 0) {  // the path follows the flow, whose sign means nothing
          const Places cells = cells_at(u, v);
          const Floats new_across = cells.at_corner(flow_across);
          const Floats new_down = cells.at_corner(flow_down);
          const Floats onwards = hn::CopySign(step, across * new_across + down * new_down);
          across = onwards * new_across;
          down = onwards * new_down;
        }
        u = u + across;
        v = v + down;
        const Places pixels(area, before[0].stride(), u, v);
        for (size_t i = 0; i < maps.size(); ++i) {
          const Floats change = pixels.between(before[i]) - load(before[i], x, y);
          store(hn::MulAdd(splat(kWeights[k] / total), change, load(*maps[i], x, y)), *maps[i], x,
                y);
        }
      }
    }
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(smooth_along);
}  // namespace edgewise

namespace edgewise::cartoon {
namespace {

// In pixels. The first keeps a staircase from counting as level and upright edges.
constexpr double kGradientBlur = 0.7;
constexpr double kTensorBlur = 1.6;
// How much of the gradient nearby has one direction: from a dot or a corner, which stays, to an
// edge.
constexpr float kRound = 0.3F;
constexpr float kStraight = 0.8F;

}  // namespace

TangentFlow::TangentFlow(const ColorPlanes& picture, const ParallelFor& parallel_for) {
  const Rect area = picture[0].area();
  // The gradient, squared as a complex number, is the part of the structure tensor that turns.
  Map real(area, 1, 0);
  Map imaginary(area, 1, 0);
  Map energy(area, 1, 0);
  for (const Map& channel : picture.all()) {
    const Map soft = blurred(channel, kGradientBlur, parallel_for);
    for_each_pixel(area.grown(-1), [&](int x, int y) {
      const float across = soft(x + 1, y) - soft(x - 1, y);
      const float down = soft(x, y + 1) - soft(x, y - 1);
      real(x, y) += across * across - down * down;
      imaginary(x, y) += 2 * across * down;
      energy(x, y) += across * across + down * down;
    });
  }
  across_ = blurred(real, kTensorBlur, parallel_for);
  down_ = blurred(imaginary, kTensorBlur, parallel_for);
  straightness_ = blurred(energy, kTensorBlur, parallel_for);
  for_each_pixel(area, [&](int x, int y) {
    const float size = std::sqrt(across_(x, y) * across_(x, y) + down_(x, y) * down_(x, y));
    straightness_(x, y) = smooth_step(size / (straightness_(x, y) + kMinWeight), kRound, kStraight);
    const float cosine = size > 0 ? std::clamp(across_(x, y) / size, -1.0F, 1.0F) : 1;
    across_(x, y) = -std::copysign(std::sqrt((1 - cosine) / 2), down_(x, y));
    down_(x, y) = std::sqrt((1 + cosine) / 2);
  });
}

void TangentFlow::smooth(std::span<Map* const> maps, float reach,
                         const ParallelFor& parallel_for) const {
  std::vector<Map> before;
  for (const Map* map : maps) {
    Map& copy = before.emplace_back(map->copy());
    for (int y = 0; y < copy.area().height; ++y) {
      copy.row(y)[copy.area().width] = 0;  // Places::between() reads it
    }
  }
  HWY_DYNAMIC_DISPATCH(smooth_along)(across_, down_, straightness_, reach, before, maps,
                                     parallel_for);
}

}  // namespace edgewise::cartoon
#endif
