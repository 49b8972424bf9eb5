// SPDX-License-Identifier: LGPL-3.0-or-later
#include "core/support.h"
#include "filters/median/domain_transform.h"
#include "filters/median/smoother.h"
#include "reference/histogram.h"

namespace edgewise::testing {
namespace {

using median::Models;
using median::Settings;
using median::Statistic;
using median::Weighting;
using reference::Map;

constexpr int kRadius = 5;
constexpr double kSmoothing = 0.1;

Picture smooth(const Picture& input, const Picture* guide, const Settings& settings,
               int piece = 1 << 20) {
  const MemoryImage guide_image(guide != nullptr ? *guide : input);
  const auto filter = [&](const Image& from, Image& to, const Rect& area) {
    median::smooth({from, guide != nullptr ? &guide_image : nullptr, to}, area, settings, {},
                   kScrambled);
  };
  return in_pieces(input, filter, piece, piece);
}

Map channel_of(const Picture& picture, int c) {
  Map values;
  for (size_t i = c; i < picture.values.size(); i += picture.colors + 1) {
    values.push_back(picture.values[i]);
  }
  return values;
}

Map brute_force(const Picture& input, int c, const Picture& guide, const Settings& settings) {
  const std::vector channels{channel_of(guide, 0), channel_of(guide, 1), channel_of(guide, 2)};
  const reference::Windows windows{input.width, input.height, settings.radius,
                                   channel_of(guide, 3)};
  const auto filter = [&](const Map& p) {
    return settings.weighting == Weighting::kGuided
               ? reference::guided_filter(windows, channels, p, kSmoothing * kSmoothing)
               : reference::domain_transform(input.width, channels, p,
                                             median::kSpatialSigmaPerRadius * kRadius,
                                             median::kRangeSigmaPerSmoothing * kSmoothing);
  };
  // A kernel over whole colours is narrower along the line that they lie on.
  const double sigma = 0.06 / std::sqrt(settings.models == Models::kAdaptive ? input.colors : 1);
  Map result;
  for (const auto& histogram : reference::local_histograms(channel_of(input, c), filter)) {
    result.push_back(settings.statistic == Statistic::kMedian
                         ? reference::median_of(histogram)
                         : reference::mode_of(histogram, sigma));
  }
  return result;
}

double mean_error(const Map& a, const Map& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0, std::plus{},
                               [](double x, double y) { return std::abs(x - y); }) /
         static_cast<double>(a.size());
}

std::vector<Settings> every_method() {
  std::vector<Settings> methods;
  for (const Statistic statistic : {Statistic::kMedian, Statistic::kMode}) {
    for (const Weighting weighting : {Weighting::kGuided, Weighting::kDomainTransform}) {
      methods.push_back({statistic, kRadius, kSmoothing, Models::kAdaptive, weighting});
      methods.push_back({statistic, kRadius, kSmoothing, Models::kUniform, weighting});
    }
  }
  return methods;
}

using Median = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(On, Median, every_target(), target_name);

// The mean error is at most 0.01. The median of the 16 uniform models can say no more of a flat
// colour than between which two it lies, so its limit is that of rounding: a quarter of a step.
// The adaptive mode is that of whole colours. So that it is also each channel's, the colours here
// have the same noise in all channels.
TEST_P(Median, IsCloseToTheBruteForceHistogram) {
  const Picture guide = patchwork(50, 34, 3);
  const Picture grey = patchwork(50, 34, 1, 2);
  Picture tinted = guide;
  for (size_t i = 0; i < tinted.values.size(); ++i) {
    const double shift = 0.04 * static_cast<double>(i % 4);
    tinted.values[i] =
        i % 4 < 3 ? std::round(255 * (0.8 * guide.values[i - i % 4] + shift)) / 255 : 1;
  }
  for (const Picture& input : {grey, tinted}) {
    for (const Settings& settings : every_method()) {
      const int c = input.colors - 1;
      const Map expected = brute_force(input, c, guide, settings);
      const double error = mean_error(channel_of(smooth(input, &guide, settings), c), expected);
      const bool is_rounded =
          settings.models == Models::kUniform && settings.statistic == Statistic::kMedian;
      EXPECT_LE(error, is_rounded ? 0.25 / 15 : 0.01);
      EXPECT_LT(error, 0.75 * mean_error(channel_of(input, c), expected));
    }
  }
}

TEST_P(Median, MoreModelsKeepThatTolerance) {
  const Picture guide = patchwork(50, 34, 3);
  const Picture input = patchwork(50, 34, 1, 2);
  const Map expected = brute_force(input, 0, guide, {.radius = kRadius});
  for (const int count : {5, 9, 16}) {
    const Settings settings{.radius = kRadius, .smoothing = kSmoothing, .model_count = count};
    EXPECT_LE(mean_error(channel_of(smooth(input, &guide, settings), 0), expected), 0.01);
  }
}

TEST_P(Median, WideWindowsOverCellsKeepThatTolerance) {
  const Picture guide = patchwork(70, 48, 3);
  const Picture input = patchwork(70, 48, 1, 2);
  for (const Statistic statistic : {Statistic::kMedian, Statistic::kMode}) {
    const Settings settings{statistic, 10, kSmoothing};
    EXPECT_LE(mean_error(channel_of(smooth(input, &guide, settings), 0),
                         brute_force(input, 0, guide, settings)),
              0.01);
  }
}

// Counts that fill no whole vector, and radii with cells of 1, 2 and 4 pixels.
TEST_P(Median, AnyCountOfModelsGivesTheSameInPiecesOverSeveralTiles) {
  for (const auto& [colors, radius, count] :
       {std::tuple{3, 1, 3}, {1, 8, 9}, {3, 9, 16}, {1, 12, 2}, {3, 33, 5}}) {
    const Picture input = with_holes(patchwork(277, 43, colors));
    const Picture guide = patchwork(277, 43, 4 - colors, 2);
    const Settings settings{.radius = radius, .smoothing = kSmoothing, .model_count = count};
    EXPECT_LT(largest_difference(smooth(input, &guide, settings, 101).values,
                                 smooth(input, &guide, settings).values),
              1e-6);
  }
}

TEST_P(Median, PiecesChangeNothing) {
  const Picture input = with_holes(patchwork(150, 100, 3));
  for (const Settings& settings : every_method()) {
    EXPECT_LT(largest_difference(smooth(input, nullptr, settings, 61).values,
                                 smooth(input, nullptr, settings).values),
              1e-6);
  }
}

}  // namespace
}  // namespace edgewise::testing
