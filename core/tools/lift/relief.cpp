// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/relief.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"

namespace edgewise::lift {
namespace {

// Lengths are in pixels.
constexpr int kLeastSpacing = 12;
constexpr int kTileSide = 512;

// A wave is followed over this σ. One that stands out more from the picture can bear a smaller one.
constexpr double kUsualSigma = 32;
constexpr double kUsualPeriod = 16;  // a longer one is a finer scan, so σ grows with it
constexpr double kUsualProminence = 100;
constexpr double kSigmaPower = 0.15;
constexpr double kLeastSigma = 0.9;     // nodes
constexpr int kRounds = 3;              // more let the picture in
constexpr double kMissBlur = 0.8;       // nodes
constexpr double kCalmShare = 0.3;      // of the nodes; their misses are the usual ones
constexpr float kFloorOfMisses = 0.3F;  // of those, so that no single node counts for too much

constexpr double kLocalPerPeriod = 0.6;  // the spacing at which the strength is corrected
constexpr float kWeightOfPicture = 4;    // where there is picture, it could pass for a shortfall

int spacing_for(const Pattern& pattern) {
  return std::max(kLeastSpacing, static_cast<int>(std::lround(pattern.period)));
}

// Smooths a wave's amplitudes. The picture has that frequency too, but only along some of its
// edges, so a node counts less the more its surroundings depart from the smooth wave.
void follow(Amplitudes& sums, const Map& coverage, double sigma) {
  const Rect area = coverage.area();
  Amplitudes seen;
  for (int part = 0; part < 2; ++part) {
    seen[part] = map_of(
        area, [&](int x, int y) { return 2 * sums[part](x, y) / std::max(coverage(x, y), 1.0F); });
    sums[part] = Map(area, 1, 0);
  }
  Map weight = coverage.copy();
  // Each round adds the mean of what is still missing, which also undoes the blur's own loss.
  for (int round = 0; round < kRounds; ++round) {
    if (round > 0) {
      const Map misses = blurred(map_of(area,
                                        [&](int x, int y) {
                                          const float re = seen[0](x, y) - sums[0](x, y);
                                          const float im = seen[1](x, y) - sums[1](x, y);
                                          return re * re + im * im;
                                        }),
                                 kMissBlur);
      const float usual =
          kFloorOfMisses * quantile(values_where(misses,
                                                 [&](int x, int y) {
                                                   return coverage(x, y) > 0 && (x + y) % 4 == 0;
                                                 }),
                                    kCalmShare) +
          1e-12F;
      weight = map_of(
          area, [&](int x, int y) { return coverage(x, y) * usual / (misses(x, y) + usual); });
    }
    const Map total = blurred(weight, sigma);
    for (int part = 0; part < 2; ++part) {
      Map& wave = sums[part];
      if (round == 1) {  // the first only finds the weights
        wave = Map(area, 1, 0);
      }
      const Map more = blurred(
          map_of(area,
                 [&](int x, int y) { return weight(x, y) * (seen[part](x, y) - wave(x, y)); }),
          sigma);
      for_each_pixel(area,
                     [&](int x, int y) { wave(x, y) += more(x, y) / (total(x, y) + kMinWeight); });
    }
  }
}

}  // namespace

Relief::Relief(const Image& image, const Encoding& encoding, const Pattern& pattern,
               const ParallelFor& parallel_for)
    : peaks_(pattern.peaks),
      spacing_(spacing_for(pattern)),
      local_spacing_(
          std::clamp(static_cast<int>(kLocalPerPeriod * pattern.period), 4, kWidestLocalSpacing)),
      picture_weight_(static_cast<float>(
          kWeightOfPicture *
          std::pow(std::max(kLocalPerPeriod * pattern.period / kWidestLocalSpacing, 1.0), 4))),
      amplitudes_(peaks_.size()) {
  const Rect& bounds = image.bounds();
  const Rect all = nodes_over(bounds, spacing_);
  Map coverage(all, 1, 0);
  for (Amplitudes& amplitudes : amplitudes_) {
    amplitudes = {Map(all, 1, 0), Map(all, 1, 0)};
  }
  const int side = divide_up(kTileSide, spacing_);
  for_each_tile(all, side, side, parallel_for, [&](const Rect& nodes) {
    const Rect area = windows_of(nodes, spacing_).within(bounds);
    const Raster pixels =
        read_area(image, windows_of(nodes_over(area, spacing_), spacing_).within(bounds));
    const Map visible = visibility_of(pixels);
    const Map detail =
        LocalMean(visible, spacing_, area).detail_of(encoding.encode(pixels.color)[0]);
    const Map totals = tent_sums(visible, spacing_, nodes);
    for_each_pixel(nodes, [&](int x, int y) { coverage(x, y) = totals(x, y); });
    for (size_t k = 0; k < peaks_.size(); ++k) {
      demodulate(detail, peaks_[k].frequency, spacing_, nodes, amplitudes_[k]);
    }
  });
  parallel_for(static_cast<int>(peaks_.size()), [&](int k) {
    const double sigma = kUsualSigma * std::max(pattern.period / kUsualPeriod, 1.0) *
                         std::pow(kUsualProminence / peaks_[k].prominence, kSigmaPower);
    follow(amplitudes_[k], coverage, std::max(sigma / spacing_, kLeastSigma));
  });
}

Map Relief::waves(const Rect& area) const {
  Map sum(area, 1, 0);
  for (size_t k = 0; k < peaks_.size(); ++k) {
    add_wave(amplitudes_[k], peaks_[k].frequency, spacing_, sum);
  }
  return sum;
}

Map Relief::shortfall(const Map& waves, const Map& rest, const Rect& area) const {
  const Rect nodes = nodes_over(area, local_spacing_);
  const Map own =
      tent_sums(map_of(rest.area(), [&](int x, int y) { return waves(x, y) * waves(x, y); }),
                local_spacing_, nodes);
  const Map shared = tent_sums(product(rest, waves), local_spacing_, nodes);
  const Map other = tent_sums(product(rest, rest), local_spacing_, nodes);
  const Map shares = map_of(nodes, [&](int x, int y) {
    const float energy = own(x, y) + 1e-9F;
    const float picture = std::max(other(x, y) - shared(x, y) / energy * shared(x, y), 0.0F);
    return std::clamp(shared(x, y) / (energy + picture_weight_ * picture), -1.0F, 1.0F);
  });
  return between_nodes(shares, local_spacing_, area);
}

}  // namespace edgewise::lift
