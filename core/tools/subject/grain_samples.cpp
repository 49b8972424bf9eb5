// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/grain_samples.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"

namespace edgewise::subject {
namespace {

constexpr int kSide = GrainSample::kSide;
constexpr int kSamplesAlongSide = 40;
constexpr double kGrainBlur = 2;  // pixels; what this blur takes away is grain
// Of white. A smoother place is clipped or painted, and has no grain to show.
constexpr float kLeastDeviation = 1e-4F;

GrainSample sample_at(const Image& photo, const Rect& tile) {
  const Rect near = tile.grown(gaussian_radius(kGrainBlur)).within(photo.bounds());
  const Raster pixels =
      read_area(photo, near.grown(gaussian_radius(kGrainBlur)).within(photo.bounds()));
  GrainSample sample{ColorPlanes({0, 0, kSide, kSide}, pixels.color.count)};
  if (!is_blank(map_of(near, [&](int x, int y) { return pixels.weight(x, y) <= 0; }))) {
    return sample;
  }
  const auto count = static_cast<float>(tile.pixels() * pixels.color.count);
  Map smooth(pixels.area());
  Map smoother(pixels.area());
  float coarse = 0;
  for (int c = 0; c < pixels.color.count; ++c) {
    gaussian_blur(pixels.color[c], pixels.area(), kGrainBlur, near, smooth, kSerial);
    gaussian_blur(smooth, near, kGrainBlur, tile, smoother, kSerial);
    for_each_pixel(tile, [&](int x, int y) {
      const float fine = pixels.color[c](x, y) - smooth(x, y);
      const float next = smooth(x, y) - smoother(x, y);
      sample.fine[c](x - tile.x, y - tile.y) = fine;
      sample.tone += smooth(x, y) / count;
      sample.deviation += fine * fine / count;
      coarse += next * next / count;
    });
  }
  sample.deviation = std::sqrt(sample.deviation);
  const float coarseness = std::sqrt(coarse) / sample.deviation;
  sample.coarseness = std::isfinite(coarseness) ? coarseness : 1;
  return sample;
}

}  // namespace

std::vector<GrainSample> grain_samples(const Image& photo, const Matte& matte,
                                       const ParallelFor& parallel_for) {
  const Rect cells{0, 0, photo.bounds().width / kSide, photo.bounds().height / kSide};
  const int across = std::min(cells.width, kSamplesAlongSide);
  const int down = std::min(cells.height, kSamplesAlongSide);
  std::vector<GrainSample> samples(static_cast<size_t>(across) * down);
  parallel_for(across * down, [&](int i) {
    const Rect tile =
        under({i % across * cells.width / across, i / across * cells.height / down, 1, 1}, kSide);
    samples[i] = sample_at(photo, tile);
    samples[i].is_background = quantile(values_of(matte(photo, tile)), 1) < 0.5F;
  });
  std::erase_if(samples, [](const GrainSample& s) {
    return !std::isfinite(s.deviation) || s.deviation < kLeastDeviation;
  });
  std::ranges::stable_sort(samples, {}, &GrainSample::deviation);
  return samples;
}

}  // namespace edgewise::subject
