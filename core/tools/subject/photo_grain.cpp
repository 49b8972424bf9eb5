// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/photo_grain.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"

namespace edgewise::subject {
namespace {

constexpr int kSide = 16;  // pixels; so small that even a busy photo has calm tiles
constexpr int kSamplesAlongSide = 40;
constexpr double kGrainBlur = 2;  // pixels; what this blur takes away is grain
constexpr size_t kTiles = 48;
// The share of a tone's samples that is calmer than its grain, by chance or by clipping.
constexpr double kCalmShare = 0.1;
// A tone that is rougher than so many times the calmest tiles shows only texture.
constexpr float kMostRougher = 2;
// Of white. A smoother place is clipped or painted, and has no grain to show.
constexpr float kLeastDeviation = 1e-4F;

struct Sample {
  ColorPlanes fine;
  float tone = 0;
  float deviation = 0;
};

Sample sample_at(const Image& photo, const Rect& tile) {
  const Raster pixels =
      read_area(photo, tile.grown(gaussian_radius(kGrainBlur)).within(photo.bounds()));
  Sample sample{ColorPlanes({0, 0, kSide, kSide}, pixels.color.count)};
  if (quantile(values_of(pixels.weight), 0) <= 0) {
    return sample;
  }
  const auto count = static_cast<float>(tile.pixels() * pixels.color.count);
  Map smooth(pixels.area());
  for (int c = 0; c < pixels.color.count; ++c) {
    gaussian_blur(pixels.color[c], pixels.area(), kGrainBlur, tile, smooth, kSerial);
    for_each_pixel(tile, [&](int x, int y) {
      const float fine = pixels.color[c](x, y) - smooth(x, y);
      sample.fine[c](x - tile.x, y - tile.y) = fine;
      sample.tone += smooth(x, y) / count;
      sample.deviation += fine * fine / count;
    });
  }
  sample.deviation = std::sqrt(sample.deviation);
  return sample;
}

// The finaliser of MurmurHash3.
uint32_t hash_of(uint32_t x, uint32_t y) {
  uint32_t h = x * 0x9E3779B1U + y;
  h = (h ^ h >> 16U) * 0x85EBCA6BU;
  h = (h ^ h >> 13U) * 0xC2B2AE35U;
  return h ^ h >> 16U;
}

}  // namespace

PhotoGrain::PhotoGrain(const Image& photo, const ParallelFor& parallel_for) {
  const Rect cells{0, 0, photo.bounds().width / kSide, photo.bounds().height / kSide};
  const int across = std::min(cells.width, kSamplesAlongSide);
  const int down = std::min(cells.height, kSamplesAlongSide);
  std::vector<Sample> samples(static_cast<size_t>(across) * down);
  parallel_for(across * down, [&](int i) {
    samples[i] = sample_at(
        photo,
        under({i % across * cells.width / across, i / across * cells.height / down, 1, 1}, kSide));
  });
  std::erase_if(samples, [](const Sample& s) {
    return !std::isfinite(s.deviation) || s.deviation < kLeastDeviation;
  });
  if (samples.empty()) {
    return;
  }
  std::ranges::stable_sort(samples, {}, &Sample::deviation);
  const float calm =
      samples[static_cast<size_t>(kCalmShare * static_cast<double>(samples.size()))].deviation;
  std::array<std::vector<float>, kTones> by_tone;
  for (const Sample& sample : samples) {
    by_tone[static_cast<int>(std::clamp(sample.tone * kTones, 0.0F, kTones - 1.0F))].push_back(
        sample.deviation);
  }
  std::ranges::transform(by_tone, deviations_.begin(), [&](const std::vector<float>& own) {
    return own.empty() ? calm : std::min(quantile(own, kCalmShare), kMostRougher * calm);
  });
  samples.resize(std::min(kTiles, (samples.size() + 3) / 4));
  for (Sample& sample : samples) {
    for (int c = 0; c < sample.fine.count; ++c) {
      for_each_pixel({0, 0, kSide, kSide},
                     [&](int x, int y) { sample.fine[c](x, y) /= sample.deviation; });
    }
    tiles_.push_back(std::move(sample.fine));
  }
}

// Each square of the image has its own tile, flips and sign, so that no repetition shows.
void PhotoGrain::add(const Rect& area, float amount, ColorPlanes& color) const {
  if (tiles_.empty()) {
    return;
  }
  for_each_pixel(over(area, kSide), [&](int i, int j) {
    const uint32_t hash = hash_of(i, j);
    const ColorPlanes& tile = tiles_[(hash >> 3U) % tiles_.size()];
    const int flip_x = (hash & 1U) != 0 ? kSide - 1 : 0;
    const int flip_y = (hash & 2U) != 0 ? kSide - 1 : 0;
    const float signed_amount = (hash & 4U) != 0 ? amount : -amount;
    for_each_pixel(under({i, j, 1, 1}, kSide).within(area), [&](int x, int y) {
      const float place =
          std::fmin(std::fmax(color[color.count / 2](x, y) * kTones - 0.5F, 0.0F), kTones - 1.0F);
      const int below = std::min(static_cast<int>(place), kTones - 2);
      const float strength = signed_amount * std::lerp(deviations_[below], deviations_[below + 1],
                                                       place - static_cast<float>(below));
      for (int c = 0; c < color.count; ++c) {
        color[c](x, y) +=
            strength * tile[c](std::abs(x % kSide - flip_x), std::abs(y % kSide - flip_y));
      }
    });
  });
}

}  // namespace edgewise::subject
