// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/matte/sides.h"

#include <bit>
#include <cmath>
#include <cstring>

#include "image/tiling.h"
#include "ops/blur/pull_push.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"
#include "ops/resample/reduce.h"

namespace edgewise::matte {
namespace {

// In the raster's pixels. The finest follows shading, and the coarsest spans the widest hair.
constexpr int kFinestCell = 4;
constexpr PullPush kSpreading{
    .scales = Sides::kScales, .growth = 3, .blur = 1.3, .least_weight = 0.003F};
constexpr float kNoise = 0.006F * 0.006F;  // the least variance, as in a clean photo
// In squared standard deviations. Sides that lie closer give no direction to measure along.
constexpr float kLeastSeparation = 0.5F;
constexpr float kFar = 4;  // standard deviations; a distance counts half there

using Moments = ScaleMeans;  // of the three colours and their six products

struct Normal {
  Rgb mean;
  Symmetric precision;
};

struct Cell {
  Normal subject;
  Normal background;
  // A colour's place from the background (0) to the subject (1): along Fisher's discriminant, and
  // along the direction in which the background varies least, which is the one that shows a hair.
  Rgb between;
  Rgb off_background;
  std::array<float, 4> traits;
};
static_assert(sizeof(Cell) == Sides::kValuesPerCell * sizeof(float));

// From fine to coarse.
std::vector<Moments> local_moments(const Raster& photo, const Map& weight,
                                   const ParallelFor& parallel_for) {
  constexpr int kMoments = 10;  // the last is the weight
  const Rect cells = reduced(photo.area(), kFinestCell);
  std::vector<Map> sums(kMoments);
  std::ranges::generate(sums, [&] { return Map(cells, 1, 0); });
  for_each_band(cells, parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int i, int j) {
      std::array<float, kMoments> sum{};
      for_each_pixel(under({i, j, 1, 1}, kFinestCell).within(photo.area()), [&](int x, int y) {
        if (const float w = weight(x, y) * photo.weight(x, y); w > 0) {
          const auto [r, g, b] = color_at(photo, x, y);
          const std::array<float, kMoments> terms{r,     g,     b,     r * r, r * g,
                                                  r * b, g * g, g * b, b * b, 1};
          for (int k = 0; k < kMoments; ++k) {
            sum[k] += w * terms[k];
          }
        }
      });
      for (int k = 0; k < kMoments; ++k) {
        sums[k](i, j) = sum[k] / (kFinestCell * kFinestCell);
      }
    });
  });
  Map total = std::move(sums.back());
  sums.pop_back();
  return pull_push(std::move(sums), std::move(total), kSpreading, parallel_for);
}

Rgb mean_in(const Moments& moments, int x, int y) {
  return {moments.means[0](x, y), moments.means[1](x, y), moments.means[2](x, y)};
}

Symmetric covariance_in(const Moments& moments, int x, int y) {
  const auto [r, g, b] = mean_in(moments, x, y);
  Symmetric covariance{{r * r, r * g, r * b, g * g, g * b, b * b}};
  for (int k = 0; k < 6; ++k) {
    covariance.m[k] = moments.means[3 + k](x, y) - covariance.m[k];
  }
  return covariance;
}

Rgb minus(const Rgb& a, const Rgb& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

// From 0 to 1.
float squashed(float squared_distance) {
  const float distance = std::sqrt(std::max(squared_distance, 0.0F));
  return distance / (distance + kFar);
}

Cell cell_of(const Moments& subject, const Moments& background, int x, int y) {
  const Symmetric own = covariance_in(subject, x, y);
  const Symmetric other = covariance_in(background, x, y);
  std::array<float, 2> volumes{};
  Cell cell{{mean_in(subject, x, y), own.inverse(kNoise, volumes.data())},
            {mean_in(background, x, y), other.inverse(kNoise, &volumes[1])},
            {},
            {},
            {}};
  Symmetric both;
  std::ranges::transform(own.m, other.m, both.m.begin(), std::plus{});
  const Rgb step = minus(cell.subject.mean, cell.background.mean);
  const auto ruler = [&](const Symmetric& precision, Rgb& direction) {
    direction = precision.times(step);
    const float separation = std::max(dot(direction, step), 0.0F);
    std::ranges::transform(direction, direction.begin(),
                           [&](float v) { return v / (separation + kLeastSeparation); });
    return separation;
  };
  ruler(cell.background.precision, cell.off_background);
  constexpr float kUsualVolumeRatio = 8;  // as a logarithm
  cell.traits = {squashed(ruler(both.inverse(2 * kNoise), cell.between)),
                 (volumes[0] - volumes[1]) / kUsualVolumeRatio,
                 std::sqrt(std::max(subject.weight(x, y), 0.0F)),
                 std::sqrt(std::max(background.weight(x, y), 0.0F))};
  return cell;
}

}  // namespace

Sides::Sides(const Raster& photo, const Map& subject, const Map& background,
             const ParallelFor& parallel_for) {
  const auto own = local_moments(photo, subject, parallel_for);
  const auto other = local_moments(photo, background, parallel_for);
  for (int s = 0; s < kScales; ++s) {
    grids_[s].reset(own[s].weight.area(), kValuesPerCell);
    for_each_band(grids_[s].area(), parallel_for, [&](const Rect& band) {
      for_each_pixel(band, [&](int x, int y) {
        const Cell cell = cell_of(own[s], other[s], x, y);
        std::memcpy(grids_[s].at(x, y), &cell, sizeof cell);
      });
    });
  }
}

void Sides::describe(int x, int y, const Rgb& color, std::span<float> features) const {
  const Rect& finest = grids_[0].area();
  auto feature = features.begin();
  for (const Plane<float>& grid : grids_) {
    const auto cell = std::bit_cast<Cell>(interpolate_channels<kValuesPerCell>(
        grid, on_coarser_grid(x, 1.0 * kFinestCell * finest.width / grid.area().width),
        on_coarser_grid(y, 1.0 * kFinestCell * finest.height / grid.area().height)));
    const Rgb from_subject = minus(color, cell.subject.mean);
    const Rgb from_background = minus(color, cell.background.mean);
    *feature++ = std::clamp(dot(cell.between, from_background), -1.0F, 2.0F);
    *feature++ = std::clamp(dot(cell.off_background, from_background), -1.0F, 2.0F);
    *feature++ = squashed(dot(from_subject, cell.subject.precision.times(from_subject)));
    *feature++ = squashed(dot(from_background, cell.background.precision.times(from_background)));
    feature = std::ranges::copy(cell.traits, feature).out;
  }
}

}  // namespace edgewise::matte
