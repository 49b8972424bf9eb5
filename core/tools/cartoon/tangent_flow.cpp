// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cartoon/tangent_flow.h"

#include <array>
#include <cmath>

#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::cartoon {
namespace {

// In pixels. The first keeps a staircase from counting as level and upright edges.
constexpr double kGradientBlur = 0.7;
constexpr double kTensorBlur = 1.6;
// How much of the gradient nearby has one direction: from a dot or a corner, which stays, to an
// edge.
constexpr float kRound = 0.3F;
constexpr float kStraight = 0.8F;
constexpr std::array kWeights{0.88F, 0.61F, 0.32F};  // a Gaussian, at each step to one side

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
  const Rect area = maps.front()->area();
  const Rect& cells = across_.area();
  const float per_pixel = static_cast<float>(cells.width) / static_cast<float>(area.width);
  const auto cell_at = [&](float place, int count) {
    return std::clamp(static_cast<int>((place + 0.5F) * per_pixel), 0, count - 1);
  };
  const float total = 1 + 2 * (kWeights[0] + kWeights[1] + kWeights[2]);
  std::vector<Map> before;
  for (const Map* map : maps) {
    before.push_back(map->copy());
  }
  for_each_band(area, parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      const int column = cell_at(static_cast<float>(x), cells.width);
      const int row = cell_at(static_cast<float>(y), cells.height);
      const float step = straightness_(column, row) * reach / kWeights.size() / per_pixel;
      for (const float side : {-step, step}) {
        float across = side * across_(column, row);
        float down = side * down_(column, row);
        auto u = static_cast<float>(x);
        auto v = static_cast<float>(y);
        for (const float weight : kWeights) {
          u += across;
          v += down;
          for (size_t i = 0; i < maps.size(); ++i) {
            (*maps[i])(x, y) += weight / total * (interpolate(before[i], u, v) - before[i](x, y));
          }
          // The path follows the flow, whose sign means nothing.
          const int i = cell_at(u, cells.width);
          const int j = cell_at(v, cells.height);
          const float onwards = std::copysign(step, across * across_(i, j) + down * down_(i, j));
          across = onwards * across_(i, j);
          down = onwards * down_(i, j);
        }
      }
    });
  });
}

}  // namespace edgewise::cartoon
