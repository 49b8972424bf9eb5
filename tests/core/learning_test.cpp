// SPDX-License-Identifier: LGPL-3.0-or-later
#include <numeric>

#include "core/cooccurrence_support.h"
#include "filters/cooccurrence/counting.h"
#include "ops/palette/palette.h"

namespace edgewise::testing {
namespace {

using cooccurrence::Model;

std::vector<double> with_sum_one(std::vector<double> values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) {
    value /= sum;
  }
  return values;
}

double distance(const Lab& center, const std::array<double, 3>& lab) {
  return std::hypot(center[0] - lab[0], center[1] - lab[1], center[2] - lab[2]);
}

using Learning = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Learning, every_target(), target_name);

TEST_P(Learning, LabelsAreTheNearestCenters) {
  for (const int colors : {1, 3}) {
    const Picture picture = patchwork(300, 20, colors);
    const Model model = learn_from(picture, 37, 1);
    const reference::Labels labels = labels_of(picture, model.palette);
    for (size_t i = 0; i < labels.size(); ++i) {
      const auto lab = reference::srgb_to_lab(&picture.values[i * (colors + 1)], colors);
      for (const Cluster& other : model.palette) {
        ASSERT_LT(distance(model.palette[labels[i]].center, lab),
                  distance(other.center, lab) + 0.01);
      }
    }
  }
}

TEST_P(Learning, CountsAreEquations8And12) {
  const Picture picture = with_holes(patchwork(140, 133, 3));
  for (const auto& [clusters, radius] : {std::pair{5, 1}, {32, 7}, {50, 4}}) {
    const Model model = learn_from(picture, clusters, radius);
    const auto expected =
        reference::count(picture, labels_of(picture, model.palette), clusters, radius);
    std::vector<double> pairs;
    for (const auto& row : expected.c) {
      pairs.insert(pairs.end(), row.begin(), row.end());
    }
    EXPECT_LT(largest_difference(model.image.shares, with_sum_one(expected.h)), 1e-7);
    EXPECT_LT(largest_difference(model.image.pairs.values(), with_sum_one(pairs)), 1e-6);
  }
}

TEST_P(Learning, ThreadsChangeNothing) {
  for (const auto& [width, height] : {std::pair{300, 280}, {1100, 1000}}) {
    const Picture picture = patchwork(width, height, 3);
    EXPECT_EQ(learn_from(picture, 32, 7), learn_from(picture, 32, 7, kScrambled));
  }
}

TEST(Sampling, IsWithin45DecibelsOfCountingEveryPair) {
  const Picture picture = patchwork(1500, 1000, 3, 5, 170);
  const MemoryImage image(picture);
  for (const int radius : {2, 7, 30}) {
    const Model sampled = learn_from(picture, 32, radius);
    Model exact = sampled;
    exact.image = cooccurrence::count_every_pair(
        {image, Tiles(image.bounds()), {exact.palette, image.space()}, radius}, kScrambled);
    ASSERT_NE(exact.image, sampled.image);
    EXPECT_GT(decibels(smooth(picture, sampled, {radius, 1, 0, 0}),
                       smooth(picture, exact, {radius, 1, 0, 0})),
              45)
        << "radius " << radius;
  }
}

TEST(Sampling, FindsASmallCutOutOnALargeLayer) {
  const Picture cut_out = patchwork(9, 5, 3);
  Picture layer(1500, 1000, 3);
  std::ranges::fill(layer.values, 0);
  for (int y = 0; y < 5; ++y) {
    std::copy_n(cut_out.at(0, y), 9 * 4, layer.at(700, 300 + y));
  }
  EXPECT_EQ(learn_from(layer, 64, 7).palette.size(), 45);
}

TEST(Palette, HasNoMoreClustersThanColors) {
  EXPECT_EQ(learn_from(Picture(40, 30, 3), 32, 7).palette.size(), 1);
}

TEST(Palette, GreyStoredAsRgbGetsTheGreyLevels) {
  EXPECT_EQ(learn_from(Picture(40, 30, 3), 256, 7).palette, grey_levels(*srgb()));
}

TEST(Palette, BarelyMovesWithThePrecision) {
  const Picture picture = patchwork(400, 300, 3);
  Picture rounded = picture;
  Random random(1);
  for (double& value : rounded.values) {
    value -= 1e-5 * random.unit();
  }
  const Model model = learn_from(picture, 32, 7);
  const Model other = learn_from(rounded, 32, 7);
  EXPECT_GT(
      decibels(smooth(picture, model, {7, 3, 0.4, 0.5}), smooth(picture, other, {7, 3, 0.4, 0.5})),
      60);
}

TEST(Learn, GivesNothingWithoutAVisiblePixel) {
  MemoryImage transparent(Picture(30, 20, 3));
  std::ranges::fill(transparent.picture.values, 0);
  EXPECT_FALSE(cooccurrence::learn(transparent, nullptr, {32, 7}, memory_host()));
  const cooccurrence::Selection selection{transparent, transparent.bounds()};
  EXPECT_FALSE(
      cooccurrence::learn(MemoryImage(patchwork(30, 20, 3)), &selection, {32, 7}, memory_host()));
}

}  // namespace
}  // namespace edgewise::testing
