// SPDX-License-Identifier: LGPL-3.0-or-later
// A local Wiener filter in each band: J.-S. Lee, "Digital Image Enhancement and Noise Filtering by
// Use of Local Statistics", TPAMI 1980, with a steeper change from noise to detail.
#include "tools/detail/noise.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/pyramid/pyramid.h"

namespace edgewise::detail {
namespace {

// Pixels, for each band: the blur that takes it away, and the one over which its variance is found.
constexpr std::array kBandBlurs{1.2, 3.0};
constexpr std::array kPoolBlurs{3.0, 4.0};
constexpr int kSampleSide = 20;
constexpr int kSamplesAlongSide = 28;
constexpr double kCalmShare = 0.1;    // of the samples
constexpr size_t kLeastSamples = 10;  // of a tone
constexpr float kMostRougher =
    4;  // times the whole photo's variance; beyond it, a tone has only texture
constexpr float kLeastVariance = 1e-8F;  // a smoother place is clipped or painted
// Times the measured variance, from all noise to all detail. Calm samples measure a little low.
constexpr float kSurelyNoise = 1.7F;
constexpr float kSurelyDetail = 4.5F;

struct Bands {
  explicit Bands(const Raster& pixels)
      : luma(map_of(pixels.area(), [&](int x, int y) { return luma_at(pixels.color, x, y); })),
        tone(luma.copy()) {
    for (size_t band = 0; band < kBandBlurs.size(); ++band) {
      Map softer = blurred_within(luma, pixels.weight, kBandBlurs[band]);
      values[band] = map_of(pixels.area(), [&](int x, int y) {
        return pixels.weight(x, y) > 0 ? tone(x, y) - softer(x, y) : 0;
      });
      squares[band] = product(values[band], values[band]);
      tone = std::move(softer);
    }
  }

  Map luma;
  Map tone;  // what the bands leave of it
  std::array<Map, kBandBlurs.size()> values;
  std::array<Map, kBandBlurs.size()> squares;
};

struct Sample {
  float tone = 0;
  std::array<float, kBandBlurs.size()> variances{};
};

Sample sample_at(const Image& photo, const Rect& tile) {
  const Raster pixels =
      read_area(photo, tile.grown(gaussian_radius(kBandBlurs.back())).within(photo.bounds()));
  const auto mean = [&](const Map& map) {
    return mean_of(values_where(map, [&](int x, int y) { return tile.contains(x, y); }));
  };
  if (quantile(values_of(pixels.weight), 0) <= 0) {
    return {};
  }
  const Bands bands(pixels);
  return {mean(bands.tone), {mean(bands.squares[0]), mean(bands.squares[1])}};
}

float variance_among(const std::vector<Sample>& samples, int band, double share) {
  std::vector<float> variances(samples.size());
  std::ranges::transform(samples, variances.begin(),
                         [&](const Sample& sample) { return sample.variances[band]; });
  return quantile(std::move(variances), share);
}

// Where most samples hold fine grain and nothing coarser, as in a sky, its variance. Otherwise 0.
// It differs from colour to colour, so the stronger samples count.
float plain_grain(const std::vector<Sample>& samples, int band) {
  constexpr float kMostCoarse = 0.16F;  // of the fine band; white noise has 0.04, and a lawn 1
  constexpr float kStrongShare = 0.8F;
  constexpr float kCalmPerStrong = 0.85F;  // in an even grain
  std::vector<Sample> plain = samples;
  std::erase_if(plain, [](const Sample& sample) {
    return sample.variances[1] > kMostCoarse * sample.variances[0];
  });
  return plain.size() >= kLeastSamples && 2 * plain.size() > samples.size()
             ? kCalmPerStrong * variance_among(plain, band, kStrongShare)
             : 0;
}

// Whether the calmest samples hold hardly anything coarser than a camera's noise. The shadows of a
// photo can have many times the noise of its lights, but so have fur and grass.
bool has_only_noise_where_calm(std::vector<Sample> samples) {
  constexpr float kMostCoarse = 0.4F;  // of the fine band
  std::ranges::sort(samples, {}, [](const Sample& sample) { return sample.variances[1]; });
  samples.resize(std::max(kLeastSamples / 2, samples.size() / 6));
  return variance_among(samples, 1, 0.5) < kMostCoarse * variance_among(samples, 0, 0.5);
}

}  // namespace

Noise::Noise(const Image& photo, const ParallelFor& parallel_for) {
  const Rect cells = reduced(photo.bounds(), kSampleSide);
  const int across = std::min(cells.width, kSamplesAlongSide);
  const int down = std::min(cells.height, kSamplesAlongSide);
  std::vector<Sample> samples(static_cast<size_t>(across) * down);
  parallel_for(across * down, [&](int i) {
    const Rect cell{i % across * cells.width / across, i / across * cells.height / down, 1, 1};
    samples[i] = sample_at(photo, under(cell, kSampleSide).within(photo.bounds()));
  });
  std::erase_if(samples,
                [](const Sample& sample) { return !(sample.variances[0] > kLeastVariance); });
  std::array<std::vector<Sample>, kTones> by_tone;
  for (const Sample& sample : samples) {
    by_tone[static_cast<int>(std::clamp(sample.tone * kTones, 0.0F, kTones - 1.0F))].push_back(
        sample);
  }
  for (int band = 0; band < kBands; ++band) {
    // Grain fades towards white, so the calmest places of a grainy photo can have none.
    std::array<float, kTones> grains{};
    std::ranges::transform(by_tone, grains.begin(),
                           [&](const std::vector<Sample>& own) { return plain_grain(own, band); });
    const float usual = variance_among(samples, band, kCalmShare);
    const float most = std::max(kMostRougher * usual, std::ranges::max(grains));
    for (int tone = 0; tone < kTones; ++tone) {
      const std::vector<Sample>& own = by_tone[tone];
      float calm = own.size() < kLeastSamples ? usual : variance_among(own, band, kCalmShare);
      if (calm > most && !has_only_noise_where_calm(own)) {
        calm = most;
      }
      variances_[band][tone] = std::max(calm, grains[tone]);
    }
  }
}

Raster Noise::calm_luma(const Image& photo, const Rect& area,
                        const ParallelFor& parallel_for) const {
  constexpr int kTileSide = 384;  // pixels; a smaller one spends too much on its margin
  Raster calm(area, 1);
  for_each_tile(area, kTileSide, kTileSide, parallel_for,
                [&](const Rect& tile) { calm_tile(photo, tile, calm); });
  return calm;
}

void Noise::calm_tile(const Image& photo, const Rect& tile, Raster& calm) const {
  const Raster pixels = read_area(photo, tile.grown(kReach).within(photo.bounds()));
  const Bands bands(pixels);
  for_each_pixel(tile, [&](int x, int y) {
    calm.color[0](x, y) = bands.luma(x, y);
    calm.weight(x, y) = pixels.weight(x, y);
  });
  for (int band = 0; band < kBands; ++band) {
    const Map variance = blurred_within(bands.squares[band], pixels.weight, kPoolBlurs[band]);
    for_each_pixel(tile, [&](int x, int y) {
      const float tone = std::min(std::max(0.0F, bands.tone(x, y) * kTones - 0.5F), kTones - 1.0F);
      const int below = std::min(static_cast<int>(tone), kTones - 2);
      // Noise sets in quickly above black, so each tone's holds up to the next tone's border.
      const float past = tone - static_cast<float>(below);
      const float usual = std::max(variances_[band][below] * std::min(2 - 2 * past, 1.0F),
                                   variances_[band][below + 1] * std::min(2 * past, 1.0F));
      const float share =
          1 - smooth_step(variance(x, y) / (usual + kLeastVariance), kSurelyNoise, kSurelyDetail);
      calm.color[0](x, y) -= share * bands.values[band](x, y);
    });
  }
}

}  // namespace edgewise::detail
