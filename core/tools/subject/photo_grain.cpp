// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/photo_grain.h"

#include <cmath>
#include <optional>
#include <ranges>
#include <span>

#include "ops/maps/maps.h"
#include "tools/subject/grain_samples.h"

namespace edgewise::subject {
namespace {

constexpr int kSide = GrainSample::kSide;
constexpr size_t kTiles = 48;
// The share of a tone's samples that is calmer than its grain, by chance or by clipping.
constexpr double kCalmShare = 0.1;
// A tone that is rougher than so many times the calmest tiles shows only texture.
constexpr float kMostRougher = 2;
// A sample's coarseness, from grain to texture. White noise has 0.06, and a camera's up to 0.2.
constexpr std::array kCoarse{0.2F, 0.3F};

using Deviations = PhotoGrain::Deviations;
constexpr int kTones = PhotoGrain::kTones;

int tone_of(const GrainSample& sample) {
  return static_cast<int>(std::clamp(sample.tone * kTones, 0.0F, kTones - 1.0F));
}

Deviations near_the_calmest(const std::vector<GrainSample>& samples, float calm) {
  std::array<std::vector<float>, kTones> tones;
  for (const GrainSample& sample : samples) {
    tones[tone_of(sample)].push_back(sample.deviation);
  }
  Deviations deviations;
  std::ranges::transform(tones, deviations.begin(), [&](const std::vector<float>& own) {
    return own.empty() ? calm : std::min(quantile(own, kCalmShare), kMostRougher * calm);
  });
  return deviations;
}

// A tone curve leaves several times more grain in the midtones than in the highlights. So a tone
// may be rough, if its calm tiles look like grain: they hold little that is coarser, or they are
// all alike. Grass and leaves seldom do. `samples` are of one tone, with the calmest first.
float grain_in(std::span<const GrainSample* const> samples, float calm) {
  constexpr double kComparedShare = 0.4;
  constexpr std::array kUneven{1.25F, 1.5F};  // the roughest of those tiles, over the grain
  // Of white: what a photo at a low ISO has, and what sand or plaster may at worst be taken for.
  constexpr float kMostGuessed = 0.006F;
  constexpr float kMostBelieved = 0.02F;
  constexpr std::array kCoarseIfHeavy{0.17F, 0.22F};  // heavier grain must be finer than a lawn
  const auto index_at = [&](double share) {
    return static_cast<size_t>(share * static_cast<double>(samples.size()));
  };
  const float own = samples[index_at(kCalmShare)]->deviation;
  const auto compared = samples.first(index_at(kComparedShare) + 1);
  std::vector<float> coarseness(compared.size());
  std::ranges::transform(compared, coarseness.begin(), &GrainSample::coarseness);
  const float coarse = quantile(std::move(coarseness), 0.5);
  const float doubt = std::min(smooth_step(coarse, kCoarse),
                               smooth_step(compared.back()->deviation / own, kUneven));
  const float rough = kMostRougher * calm;
  const float most = std::max(kMostBelieved, rough * (1 - smooth_step(coarse, kCoarseIfHeavy)));
  return std::lerp(std::min(own, most), std::min({own, rough, kMostGuessed}), doubt);
}

// A tone of which the background has too little takes after the nearest other. There is none if
// that holds for all.
std::optional<Deviations> by_tone(const std::vector<GrainSample>& samples, float calm) {
  constexpr size_t kFewest = 10;
  std::array<std::vector<const GrainSample*>, kTones> tones;
  for (const GrainSample& sample : samples) {
    if (sample.is_background) {
      tones[tone_of(sample)].push_back(&sample);
    }
  }
  Deviations deviations;
  for (int tone = 0; tone < kTones; ++tone) {
    const int nearest = std::ranges::min(std::views::iota(0, kTones), {}, [&](int other) {
      return tones[other].size() < kFewest ? kTones : std::abs(other - tone);
    });
    if (tones[nearest].size() < kFewest) {
      return std::nullopt;
    }
    deviations[tone] = grain_in(tones[nearest], calm);
  }
  return deviations;
}

// The calmest tiles of a JPEG hold only its blocks. The best are from the grainiest tone, and hold
// nothing but its grain.
void put_grainy_first(const Deviations& deviations, std::vector<GrainSample>& samples) {
  const float strongest = std::ranges::max(deviations);
  std::ranges::stable_sort(samples, {}, [&](const GrainSample& sample) {
    return std::max(sample.coarseness, kCoarse[0]) *
           std::max(sample.deviation / deviations[tone_of(sample)], strongest / sample.deviation);
  });
}

// The finaliser of MurmurHash3.
uint32_t hash_of(uint32_t x, uint32_t y) {
  uint32_t h = x * 0x9E3779B1U + y;
  h = (h ^ h >> 16U) * 0x85EBCA6BU;
  h = (h ^ h >> 13U) * 0xC2B2AE35U;
  return h ^ h >> 16U;
}

}  // namespace

PhotoGrain::PhotoGrain(const Image& photo, const Found& subject, const ParallelFor& parallel_for) {
  std::vector<GrainSample> samples = grain_samples(photo, subject.matte, parallel_for);
  if (samples.empty()) {
    return;
  }
  const float calm =
      samples[static_cast<size_t>(kCalmShare * static_cast<double>(samples.size()))].deviation;
  if (const auto own = subject.has_grain_by_tone ? by_tone(samples, calm) : std::nullopt) {
    deviations_ = *own;
    put_grainy_first(deviations_, samples);
  } else {
    deviations_ = near_the_calmest(samples, calm);
  }
  samples.resize(std::min(kTiles, (samples.size() + 3) / 4));
  for (GrainSample& sample : samples) {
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
