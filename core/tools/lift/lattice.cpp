// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/lattice.h"

#include <cmath>

#include "ops/maps/maps.h"
#include "ops/spectrum/demodulation.h"
#include "tools/lift/encoding.h"

namespace edgewise::lift {
namespace {

constexpr double kLeastSine = 0.4;  // of the angle between two directions
// In pixels. A picture has no shorter wave all over it, but a scanner makes such aliases.
constexpr double kShortestInPicture = 9;
constexpr double kMostMiss = 0.04;  // of a basic wave's frequency, for each step along the lattice
// A wave that stands out by this share of what the basic ones do is a pattern of its own.
constexpr float kOwnProminence = 0.3F;

constexpr double kPeriodsPerNode = 1.5;
constexpr double kEndShare =
    0.2;  // of the places; so many count as the faint ones, and as the strong ones
constexpr float kLeastEvenness =
    0.2F;  // the amplitude in the faint places over that in the strong ones
constexpr double kMostSquash =
    1.6;  // of one basic period over the other; a floor in perspective has more

double cross(const Peak& a, const Peak& b) {
  return a.frequency.x * b.frequency.y - a.frequency.y * b.frequency.x;
}

bool differ_in_direction(const Peak& a, const Peak& b) {
  return std::abs(cross(a, b)) * a.period() * b.period() > kLeastSine;
}

// Half steps count, because a weave goes over one thread and under the next.
bool is_on_lattice(const Peak& peak, const Peak& first, const Peak& second) {
  const double along = cross(peak, second) / cross(first, second);
  const double across = cross(first, peak) / cross(first, second);
  return std::hypot(std::remainder(along, 0.5), std::remainder(across, 0.5)) <
         kMostMiss * std::max({std::abs(along), std::abs(across), 1.0});
}

}  // namespace

bool span_a_lattice(const std::vector<Peak>& peaks) {
  const Peak first = std::ranges::max(peaks, {}, &Peak::variance);
  return std::ranges::any_of(peaks,
                             [&](const Peak& peak) { return differ_in_direction(first, peak); });
}

bool covers_evenly(const std::vector<Peak>& peaks, const Map& reduced, int factor) {
  const auto other = std::ranges::find_if(
      peaks, [&](const Peak& peak) { return differ_in_direction(peaks[0], peak); });
  if (other == peaks.end() ||
      std::abs(std::log(other->period() / peaks[0].period())) > std::log(kMostSquash)) {
    return false;
  }
  const auto spacing = static_cast<int>(std::ceil(kPeriodsPerNode * peaks[0].period() / factor));
  const Rect nodes = nodes_over(reduced.area(), spacing);
  const Map all(reduced.area(), 1, 1);
  const Map detail = LocalMean(all, spacing, reduced.area()).detail_of(reduced);
  const Map coverage = tent_sums(all, spacing, nodes);
  return std::ranges::all_of(std::array{peaks[0], *other}, [&](const Peak& peak) {
    Amplitudes sums{Map(nodes, 1, 0), Map(nodes, 1, 0)};
    demodulate(detail, {peak.frequency.x * factor, peak.frequency.y * factor}, spacing, nodes,
               sums);
    const std::vector<float> amplitudes = values_where(
        map_of(nodes,
               [&](int x, int y) {
                 return std::hypot(sums[0](x, y), sums[1](x, y)) / std::max(coverage(x, y), 1.0F);
               }),
        [&](int x, int y) { return 2 * coverage(x, y) > static_cast<float>(spacing * spacing); });
    return quantile(amplitudes, kEndShare) > kLeastEvenness * quantile(amplitudes, 1 - kEndShare);
  });
}

void keep_to_lattice(std::vector<Peak>& peaks) {
  const auto other = std::ranges::find_if(
      peaks, [&](const Peak& peak) { return differ_in_direction(peaks[0], peak); });
  if (other == peaks.end()) {
    return;
  }
  std::erase_if(peaks, [first = peaks[0], second = *other](const Peak& peak) {
    return peak.period() > kShortestInPicture && !is_on_lattice(peak, first, second) &&
           peak.prominence < kOwnProminence * std::min(first.prominence, second.prominence);
  });
}

}  // namespace edgewise::lift
