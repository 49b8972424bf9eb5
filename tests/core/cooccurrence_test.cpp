// SPDX-License-Identifier: LGPL-3.0-or-later
#include <limits>

#include "core/cooccurrence_support.h"
#include "filters/cooccurrence/rolling.h"
#include "image/tiling.h"

namespace edgewise::testing {
namespace {

using cooccurrence::Model;
using cooccurrence::Settings;

constexpr Settings kDefaults{.radius = 7, .iterations = 3, .softness = 0.4, .selectivity = 0.5};

Picture by_formula(Picture picture, const reference::Labels& labels,
                   const reference::Statistics& statistics, int radius, int iterations = 1) {
  for (int i = 0; i < iterations; ++i) {
    picture = reference::filter(picture, labels, reference::normalize(statistics), radius);
  }
  return picture;
}

Picture by_hard_formula(const Picture& picture, const Model& model, int learn_radius, int radius,
                        int iterations = 1) {
  const reference::Labels labels = labels_of(picture, model.palette);
  const int clusters = static_cast<int>(model.palette.size());
  return by_formula(picture, labels, reference::count(picture, labels, clusters, learn_radius),
                    radius, iterations);
}

using Filtering = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Filtering, every_target(), target_name);

TEST_P(Filtering, GreyWith256ClustersIsEquation4) {
  const Picture picture = patchwork(150, 70, 1);
  reference::Labels levels;
  for (size_t i = 0; i < picture.values.size(); i += 2) {
    levels.push_back(static_cast<int>(std::lround(picture.values[i] * 255)));
  }
  const Picture expected =
      by_formula(picture, levels, reference::count(picture, levels, 256, 7), 7);
  const Picture actual = smooth(picture, learn_from(picture, 256, 7), {7, 1, 0, 0});
  EXPECT_LT(largest_difference(actual.values, expected.values), 1e-5);
  EXPECT_GT(largest_difference(actual.values, picture.values), 0.05);
}

// The cluster counts lie on both sides of each change in how affinities are looked up.
TEST_P(Filtering, ColorIsEquation11) {
  const Picture picture = with_holes(patchwork(171, 30, 3));
  for (const int clusters : {2, 8, 9, 16, 17, 32, 33, 64, 65, 256}) {
    const Model model = learn_from(picture, clusters, 3);
    ASSERT_EQ(model.palette.size(), clusters);
    EXPECT_LT(largest_difference(smooth(picture, model, {5, 2, 0, 0}).values,
                                 by_hard_formula(picture, model, 3, 5, 2).values),
              1e-5)
        << clusters << " clusters";
  }
}

TEST_P(Filtering, AnySizeAndExactRadiusIsEquation11) {
  check_property([] {
    const int radius = any_between(1, cooccurrence::kMaxExactRadius);
    const int width = any_between(1, 50);
    const int height = any_between(1, 24);
    const Picture picture = patchwork(width, height, 1 + 2 * any_between(0, 1), any_between(0, 99));
    const Model model = learn_from(picture, any_between(2, 40), radius);
    RC_ASSERT(largest_difference(smooth(picture, model, {radius, 1, 0, 0}).values,
                                 by_hard_formula(picture, model, radius, radius).values) < 1e-5);
  });
}

TEST_P(Filtering, SoftAssignmentIsEquation15) {
  const Picture picture = patchwork(70, 50, 3);
  const Model model = learn_from(picture, 15, 7);
  std::vector<Lab> centers;
  std::vector<double> gaps;
  for (const auto& [a, spread] : model.palette) {
    centers.push_back(a);
    gaps.push_back(HUGE_VAL);
    for (const auto& [b, other_spread] : model.palette) {
      const double gap = std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
      gaps.back() = gap > 0 ? std::min(gaps.back(), gap) : gaps.back();
    }
  }
  std::ranges::sort(gaps);
  const reference::Labels labels = labels_of(picture, model.palette);
  const auto soft =
      reference::soften(reference::count(picture, labels, 15, 7), centers, 0.8 * gaps[7]);
  EXPECT_LT(largest_difference(smooth(picture, model, {7, 1, 0.8, 0}).values,
                               by_formula(picture, labels, soft, 7).values),
            1e-5);
}

TEST_P(Filtering, LargeRadiusIsWithin45Decibels) {
  for (const auto& [radius, colors] :
       {std::pair{8, 3}, {12, 1}, {16, 3}, {18, 1}, {40, 3}, {128, 1}}) {
    const Picture picture = with_holes(patchwork(radius < 100 ? 130 : 70, 60, colors));
    const Model model = learn_from(picture, 20, 4);
    EXPECT_GT(decibels(smooth(picture, model, {radius, 1, 0, 0, true}),
                       by_hard_formula(picture, model, 4, radius)),
              45)
        << "radius " << radius;
  }
}

TEST_P(Filtering, PiecesAndThreadsChangeNothing) {
  const Picture picture = with_holes(patchwork(330, 170, 3));
  const Model model = learn_from(picture, Rect{3, 2, 14, 16}, 7);
  for (const int radius : {2, 7, 13, 16, 30}) {
    const Settings settings{radius, 2, 0.4, 0.5};
    EXPECT_LT(
        largest_difference(
            smooth(picture, model, settings).values,
            smooth(picture, model, settings, split({0, 0, 330, 170}, 97, 61), kScrambled).values),
        1e-6)
        << "radius " << radius;
  }
}

TEST_P(Filtering, HiddenAndNonFiniteColorsHaveNoEffect) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const std::vector<std::array<double, 4>> strangers{
      {9, 0, -3, 0},         {NAN, 0.5, 0.5, 1},        {0.5, kInfinity, 0.5, 1},
      {0, 0, -kInfinity, 1}, {0.5, 0.5, 0.5, NAN},      {3e38, 3e38, 0, 1},
      {0.1, 0.9, 0.1, -1},   {0.5, 0.5, 0.5, kInfinity}};
  Picture holed = patchwork(90, 40, 3);
  Picture odd = holed;
  for (int i = 0; i < std::ssize(strangers); ++i) {
    holed.at(11 * i, 20)[3] = 0;
    std::ranges::copy(strangers[i], odd.at(11 * i, 20));
  }
  const Model model = learn_from(odd, 32, 7);
  EXPECT_EQ(model, learn_from(holed, 32, 7));
  for (const int radius : {7, 20}) {
    const Picture expected = smooth(holed, model, {radius, 3, 0.4, 0.5});
    Picture actual = smooth(odd, model, {radius, 3, 0.4, 0.5});
    for (int i = 0; i < std::ssize(strangers); ++i) {
      for (int c = 0; c < 4; ++c) {
        const double kept = std::exchange(actual.at(11 * i, 20)[c], expected.at(11 * i, 20)[c]);
        EXPECT_TRUE(std::isnan(strangers[i][c]) ? std::isnan(kept)
                                                : kept == static_cast<float>(strangers[i][c]));
      }
    }
    EXPECT_EQ(actual.values, expected.values);
  }
}

TEST_P(Filtering, AnySettingsStayWithinTheRangeOfTheInput) {
  check_property([] {
    const int width = any_between(1, 60);
    Picture picture = patchwork(width, any_between(1, 60), 3, any_between(0, 99));
    const double scale = *rc::gen::element(1.0, -2.0, 65535.0, 1e-30, 1e11);
    for (size_t i = 0; i < picture.values.size(); ++i) {
      picture.values[i] *= i % 4 == 3 ? 1 : scale;
    }
    const Settings settings{any_between(1, 128), any_between(1, 10), any_between(0, 8) / 2.0,
                            any_between(0, 4) / 4.0};
    const Model model =
        learn_from(picture, Rect{0, 0, any_between(1, width), 1}, any_between(1, 20));
    const Picture result = smooth(picture, model, settings);
    for (size_t i = 0; i < result.values.size(); ++i) {
      const double relative = result.values[i] / (i % 4 == 3 ? 1 : scale);
      RC_ASSERT(relative > -1e-4 && relative < 1 + 1e-4);
    }
  });
}

TEST(Selectivity, ColorsThatTheModelNeverMetStayAndDoNotSpread) {
  Picture picture = patchwork(80, 80, 1);
  const Model model = learn_from(picture, 32, 7);
  Picture tinted(80, 80, 3);
  for (int y = 0; y < 80; ++y) {
    for (int x = 0; x < 80; ++x) {
      std::fill_n(tinted.at(x, y), 3, picture.at(x, y)[0]);
      tinted.at(x, y)[0] += x >= 40 ? 0.5 : 0;
    }
  }
  const Picture result = smooth(tinted, model, kDefaults);
  for (int y = 0; y < 80; ++y) {
    EXPECT_NEAR(result.at(41, y)[0], tinted.at(41, y)[0], 1e-6);
    EXPECT_NEAR(result.at(39, y)[0], result.at(39, y)[1], 1e-6);
  }
  EXPECT_GT(largest_difference(result.values, tinted.values), 0.05);
}

TEST(Softness, LeavesADrawingInFlatColorsSharp) {
  Picture picture(400, 60, 1);
  for (int y = 0; y < 60; ++y) {
    std::fill_n(picture.at(0, y), 2 * 200, 0.2);
    for (int x = 0; x < 200; ++x) {
      picture.at(x, y)[1] = 1;
    }
  }
  const Picture result = smooth(picture, learn_from(picture, 32, 7), kDefaults);
  EXPECT_LT(largest_difference(result.values, picture.values), 0.005);
}

TEST(Rolling, LearnsAgainFromEachResult) {
  const Picture picture = patchwork(60, 50, 3);
  Picture expected = picture;
  for (int i = 0; i < 3; ++i) {
    expected = smooth(expected, learn_from(expected, 12, 4), {7, 1, 0.4, 0.5});
  }
  const auto rolled =
      cooccurrence::roll(MemoryImage(picture), nullptr, {12, 4}, kDefaults, memory_host());
  EXPECT_EQ(dynamic_cast<MemoryImage&>(*rolled).picture.values, expected.values);
  EXPECT_GT(largest_difference(smooth(picture, learn_from(picture, 12, 4), kDefaults).values,
                               expected.values),
            0.005);
}

TEST(Rolling, KeepsAFixedModel) {
  const Picture picture = patchwork(60, 50, 3);
  const Model model = learn_from(picture, 12, 4);
  const Settings once{7, 1, 0.4, 0.5};
  const auto rolled =
      cooccurrence::roll(MemoryImage(picture), &model, {}, {7, 2, 0.4, 0.5}, memory_host());
  EXPECT_EQ(dynamic_cast<MemoryImage&>(*rolled).picture.values,
            smooth(smooth(picture, model, once), model, once).values);
}

}  // namespace
}  // namespace edgewise::testing
