// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/matte/measured_matte.h"

#include <cmath>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/matte/estimate.h"

namespace edgewise::matte {
namespace {

constexpr float kFade = 8;  // the raster's pixels over which the matte gives way to the mask
// The window of the linear model, in the raster's pixels, and the contrast below which it sees
// noise.
constexpr double kModelBlur = 1.2;
constexpr float kModelSmoothing = 0.012F;
constexpr float kMostNoise = 0.05F;  // that the photo's grain may put into the coverage
// A hair covers at least this part of a cell that it crosses. That bounds what a pixel can hold.
constexpr float kThinnestHair = 0.2F;
constexpr double kMostShift = 0.9;  // of the coverage; at 1 nothing of the edge would be left
constexpr int kTileSide = 128;      // pixels; small, so that few of them touch the edge

bool is_even(const Map& map, const Rect& cells, float value) {
  bool even = true;
  for_each_pixel(cells, [&](int x, int y) { even = even && map(x, y) == value; });
  return even;
}

float finished(float coverage, const Finish& finish) {
  const auto gain = static_cast<float>(1 / std::max(1 - finish.contrast, 1e-4));
  const auto shift = static_cast<float>(kMostShift * finish.shift);
  const float shifted = (coverage + std::min(shift, 0.0F)) / (1 - std::abs(shift));
  return std::clamp((shifted - 0.5F) * gain + 0.5F, 0.0F, 1.0F);
}

}  // namespace

int MeasuredMatte::usual_factor(const Rect& bounds) { return reduction_for(bounds, kRasterPixels); }

MeasuredMatte::MeasuredMatte(const Image& mask, const Image& photo, int factor, const Amend& amend,
                             const ParallelFor& parallel_for)
    : factor_(factor) {
  Map variance;
  Raster small = read_reduced(photo, factor_, parallel_for, &variance);
  const Raster given = read_reduced(mask, factor_, parallel_for);
  const Rect area = small.area();
  small.weight = product(small.weight, given.weight);
  const RoughMask rough(
      map_of(area, [&](int x, int y) { return std::clamp(given.color[0](x, y), 0.0F, 1.0F); }));
  // With no sample of one side, as in an empty or a full mask, nothing can be told from it.
  std::array<bool, 2> has_side{};
  for_each_pixel(area, [&](int x, int y) {
    has_side[0] = has_side[0] || (small.weight(x, y) > 0 && rough.depth(x, y) < 0);
    has_side[1] = has_side[1] || (small.weight(x, y) > 0 && rough.depth(x, y) > 0);
  });
  if (!has_side[0] || !has_side[1]) {
    amount_ = Map(area, 1, 0);
    return;
  }
  amount_ = map_of(area, [&](int x, int y) {
    return 1 - smooth_step(std::abs(rough.depth(x, y)), kReach - kFade, kReach);
  });
  matte_ = estimate(small, rough, parallel_for);
  const Slopes known = amend ? amend(small, matte_) : Slopes();
  if (factor_ > 1) {
    fit_colors(small, variance, known, parallel_for);
  }
}

// Equations 5 and 6 of K. He and J. Sun, "Fast Guided Filter", 2015, with a Gaussian window. The
// offset is each cell's own, so that the mean of its pixels stays its matte.
void MeasuredMatte::fit_colors(const Raster& photo, const Map& variance, const Slopes& known,
                               const ParallelFor& parallel_for) {
  const Rect area = photo.area();
  constexpr std::array<std::pair<int, int>, 14> kProducts{{{0, 4},
                                                           {1, 4},
                                                           {2, 4},
                                                           {3, 4},
                                                           {4, 4},
                                                           {0, 0},
                                                           {0, 1},
                                                           {0, 2},
                                                           {1, 1},
                                                           {1, 2},
                                                           {2, 2},
                                                           {0, 3},
                                                           {1, 3},
                                                           {2, 3}}};
  std::array<Map, 5> terms;  // the colours, the matte, and 1
  for (int c = 0; c < 3; ++c) {
    terms[c] = map_of(area, [&](int x, int y) { return color_at(photo, x, y)[c]; });
  }
  terms[3] = matte_.copy();
  terms[4] = Map(area, 1, 1);
  std::array<Map, kProducts.size()> sums;
  parallel_for(sums.size(), [&](int k) {
    const Map& a = terms[kProducts[k].first];
    const Map& b = terms[kProducts[k].second];
    sums[k] =
        blurred(map_of(area, [&](int x, int y) { return photo.weight(x, y) * a(x, y) * b(x, y); }),
                kModelBlur);
  });
  // The calmest cells nearby show the grain alone.
  const Map grain = blurred(eroded(blurred(variance, 1, parallel_for), 3), 2, parallel_for);
  std::ranges::generate(model_, [&] { return Map(area, 1, 0); });
  for_each_band(area, parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      Rgb slope{};
      if (matte_(x, y) > 0 && matte_(x, y) < 1) {
        const auto mean = [&](size_t k) {
          return sums[k](x, y) / std::max(sums[4](x, y), kMinWeight);
        };
        const auto covariance = [&](size_t k) {
          return mean(k) - mean(kProducts[k].first) * mean(kProducts[k].second);
        };
        slope = Symmetric{{covariance(5), covariance(6), covariance(7), covariance(8),
                           covariance(9), covariance(10)}}
                    .inverse(kModelSmoothing * kModelSmoothing)
                    .times({covariance(11), covariance(12), covariance(13)});
        for (int c = 0; c < 3 && known.trust.area() == area; ++c) {
          slope[c] = std::lerp(slope[c], known.of_colors[c](x, y), known.trust(x, y));
        }
        // Grain may be the same in all colours, or differ.
        const float gain = std::max(std::sqrt(dot(slope, slope)), std::abs(dot(slope, {1, 1, 1})));
        const float noise = gain * std::sqrt(grain(x, y)) / kMostNoise;
        std::ranges::transform(slope, slope.begin(),
                               [&](float value) { return value / std::sqrt(1 + noise * noise); });
      }
      for (int c = 0; c < 3; ++c) {
        model_[c](x, y) = slope[c];
      }
      model_[3](x, y) = matte_(x, y) - dot(slope, color_at(photo, x, y));
    });
  });
}

Map MeasuredMatte::at_full_size(const Map& map, const Rect& tile) const {
  return stretched_onto(map, under(map.area(), factor_), tile);
}

Map MeasuredMatte::coverage(const Raster& pixels) const {
  const Rect& tile = pixels.area();
  Map shares = at_full_size(matte_, tile);
  if (factor_ == 1) {
    return shares;
  }
  std::array<Map, 4> model;
  std::ranges::transform(model_, model.begin(),
                         [&](const Map& map) { return at_full_size(map, tile); });
  for_each_pixel(tile, [&](int x, int y) {
    const float line =
        dot({model[0](x, y), model[1](x, y), model[2](x, y)}, color_at(pixels, x, y)) +
        model[3](x, y);
    const float mean = shares(x, y);
    shares(x, y) = std::min(
        {std::max({line, 0.0F, 1 - (1 - mean) / kThinnestHair}), mean / kThinnestHair, 1.0F});
  });
  return shares;
}

bool MeasuredMatte::leaves_alone(const Map& mask, const Rect& tile) const {
  const Rect cells = over(tile, factor_).grown(1).within(amount_.area());
  const float first = mask(tile.x, tile.y);
  return is_even(amount_, cells, 0) ||
         ((first == 0 || first == 1) && is_even(matte_, cells, first) &&
          is_even(mask, tile, first));
}

void MeasuredMatte::write(const Image& mask, const Image& photo, Image& output, const Rect& area,
                          const Finish& finish, const ParallelFor& parallel_for) const {
  for_each_tile(area, kTileSide, kTileSide, parallel_for, [&](const Rect& tile) {
    Block block(mask, tile, 0, kSerial);
    ColorPlanes result;
    Map weight;
    block.read(result, weight);
    if (leaves_alone(result[0], tile)) {
      block.write_unchanged(output);
      return;
    }
    const Raster pixels = read_area(photo, tile);
    const Map shares = coverage(pixels);
    const Map amount = product(at_full_size(amount_, tile), pixels.weight);
    for_each_pixel(tile, [&](int x, int y) { result[0](x, y) = finished(shares(x, y), finish); });
    block.write({.color = result, .weight = weight, .amount = &amount}, output);
  });
}

void MeasuredMatte::refine(const Image& photo, const Finish& finish, Map& mask) const {
  for (const Rect& tile : split(mask.area(), kTileSide, kTileSide)) {
    if (!leaves_alone(mask, tile)) {
      const Raster pixels = read_area(photo, tile);
      const Map shares = coverage(pixels);
      const Map amount = product(at_full_size(amount_, tile), pixels.weight);
      for_each_pixel(tile, [&](int x, int y) {
        mask(x, y) = std::lerp(mask(x, y), finished(shares(x, y), finish), amount(x, y));
      });
    }
  }
}

}  // namespace edgewise::matte
