// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/palette/palette.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/random.h"
#include "ops/palette/nearest_center.h"

namespace edgewise {
namespace {

constexpr int kLloydSteps = 10;
constexpr float kSameColor = 1e-3F;  // in Lab units: less than a step of 16 bits
constexpr float kNoTint = 0.05F;     // what converting a grey between formats can leave in a and b

bool is_grey(const ColorSamples& samples) {
  const auto untinted = [](float value) { return std::abs(value) < kNoTint; };
  return std::ranges::all_of(samples.lab[1], untinted) &&
         std::ranges::all_of(samples.lab[2], untinted);
}

// k-means++ (Arthur and Vassilvitskii, 2007). Each centre is drawn by a race of exponential clocks.
// With the usual running sum, a change in the last bit of the pixels would pick other samples, and
// a picture would get another palette in every precision.
Palette seed_centers(const ColorSamples& samples, int clusters) {
  const int count = samples.size();
  Random random(2);
  std::vector<float> speeds(2 * static_cast<size_t>(count));
  for (int i = 0; i < count; ++i) {
    speeds[i] = speeds[count + i] = -1 / std::log(static_cast<float>(random.unit() * 0.999999));
  }
  std::vector<float> gaps(count, std::numeric_limits<float>::max());
  std::vector<float> bids(count);
  std::ranges::transform(samples.weight, speeds, bids.begin(), std::multiplies{});
  const auto& [l, a, b] = samples.lab;
  Palette palette;
  while (std::ssize(palette) < clusters) {
    const auto winner = std::ranges::max_element(bids) - bids.begin();
    if (bids[winner] <= 0) {
      break;
    }
    const Lab center{l[winner], a[winner], b[winner]};
    palette.push_back({center});
    const float* speed = &speeds[random.below(count)];
    for (int i = 0; i < count; ++i) {
      const Lab d{l[i] - center[0], a[i] - center[1], b[i] - center[2]};
      gaps[i] = std::min(gaps[i], d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
    }
    for (int i = 0; i < count; ++i) {
      bids[i] = std::max(gaps[i] - kSameColor * kSameColor, 0.0F) * samples.weight[i] * speed[i];
    }
  }
  return palette;
}

// One step of Lloyd's algorithm. It drops clusters that have lost all their samples.
Palette recenter(const Palette& palette, const ColorSamples& samples) {
  const int count = samples.size();
  std::vector<int32_t> labels(samples.lab[0].size());
  std::vector<float> squared_distances(labels.size());
  NearestCenter(palette).find({samples.lab[0].data(), samples.lab[1].data(), samples.lab[2].data()},
                              count, labels.data(), squared_distances.data());
  struct Sums {
    std::array<double, 3> lab{};
    double squares = 0;
    double weight = 0;
  };
  std::vector<Sums> sums(palette.size());
  for (int i = 0; i < count; ++i) {
    Sums& sum = sums[labels[i]];
    const double weight = samples.weight[i];
    for (int c = 0; c < 3; ++c) {
      sum.lab[c] += weight * samples.lab[c][i];
    }
    sum.squares += weight * squared_distances[i];
    sum.weight += weight;
  }
  Palette moved;
  for (const Sums& sum : sums) {
    if (sum.weight > 0) {
      const auto mean = [&](double total) { return static_cast<float>(total / sum.weight); };
      moved.push_back(
          {{mean(sum.lab[0]), mean(sum.lab[1]), mean(sum.lab[2])}, std::sqrt(mean(sum.squares))});
    }
  }
  return moved;
}

}  // namespace

Palette grey_levels(const ColorSpace& space) {
  ColorPlanes ramp({0, 0, kMaxClusters, 1}, 1);
  for (int level = 0; level < kMaxClusters; ++level) {
    *ramp[0].at(level, 0) = static_cast<float>(level) / (kMaxClusters - 1);
  }
  std::array<std::array<float, kMaxClusters>, 3> lab{};
  space.to_lab(ramp, 0, 0, kMaxClusters, {lab[0].data(), lab[1].data(), lab[2].data()});
  Palette palette;
  for (const float lightness : lab[0]) {
    palette.push_back({{lightness, 0, 0}});
  }
  return palette;
}

Palette choose_palette(ColorSamples samples, int clusters, const ColorSpace& space) {
  if (clusters == kMaxClusters && is_grey(samples)) {
    return grey_levels(space);
  }
  for (std::vector<float>& channel : samples.lab) {
    channel.resize(round_up(samples.size(), kMaxLanes));
  }
  Palette palette = seed_centers(samples, clusters);
  for (int step = 0; step < kLloydSteps; ++step) {
    palette = recenter(palette, samples);
  }
  std::ranges::sort(palette, {}, &Cluster::center);
  return palette;
}

}  // namespace edgewise
