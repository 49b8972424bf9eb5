// SPDX-License-Identifier: LGPL-3.0-or-later
// The parts of the tools that have an exact answer: distances, regions, cost volumes and motion.

#include "core/support.h"
#include "filters/cost_volume/cost_volume.h"
#include "ops/blur/box_blur.h"
#include "ops/blur/gaussian.h"
#include "ops/blur/local_mean.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/warp.h"
#include "tools/motion/occlusions.h"
#include "tools/scribble/seeds.h"
#include "tools/video/stack_filter.h"

namespace edgewise::testing {
namespace {

using Tools = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Tools, every_target(), target_name);

Rect any_area() { return {0, 0, any_between(1, 30), any_between(1, 20)}; }

Map any_levels(const Rect& area, int count) {
  Random random(any_between(1, 999));
  return map_of(area, [&](int, int) { return random.below(count); });
}

Rect window(int x, int y, int radius, const Rect& area) {
  return Rect{x, y, 1, 1}.grown(radius).within(area);
}

TEST(Maps, ErodingAndDilatingTakeTheExtremesOfASquare) {
  check_property([] {
    const Map map = any_levels(any_area(), 100);
    const int radius = any_between(0, 12);
    const Map least = eroded(map, radius);
    const Map most = dilated(map, radius);
    for_each_pixel(map.area(), [&](int x, int y) {
      const Rect square = window(x, y, radius, map.area());
      const auto values = values_where(map, [&](int i, int j) { return square.contains(i, j); });
      RC_ASSERT(least(x, y) == std::ranges::min(values));
      RC_ASSERT(most(x, y) == std::ranges::max(values));
    });
  });
}

// The least, over all lines through the pixel, of the greatest value on the line.
float closed_by_definition(const Map& map, int x, int y, int radius) {
  const Rect area = map.area();
  float least = INFINITY;
  for (const auto& [dx, dy] :
       {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}, {2, 1}, {1, 2}, {2, -1}, {1, -2}}) {
    const auto steps = static_cast<int>(std::lround(2 * radius / std::hypot(dx, dy)));
    for (int first = -steps; first <= 0; ++first) {
      float greatest = -INFINITY;
      for (int i = first; i <= first + steps; ++i) {
        greatest = std::max(greatest, map(std::clamp(x + i * dx, 0, area.width - 1),
                                          std::clamp(y + i * dy, 0, area.height - 1)));
      }
      least = std::min(least, greatest);
    }
  }
  return least;
}

TEST_P(Tools, ClosingAndOpeningAlongLinesFollowTheirDefinition) {
  check_property([] {
    const Map map = any_levels(any_area(), 100);
    const int radius = any_between(0, 7);
    const Map closed = closed_along_lines(map, radius);
    const Map opened =
        opened_along_lines(map_of(map.area(), [&](int x, int y) { return -map(x, y); }), radius);
    for_each_pixel(map.area(), [&](int x, int y) {
      RC_ASSERT(closed(x, y) == closed_by_definition(map, x, y, radius));
      RC_ASSERT(opened(x, y) == -closed(x, y));
    });
  });
}

TEST_P(Tools, ALocalMeanIsNearlyTheWeightedGaussianBlur) {
  const Rect area{0, 0, 150, 110};
  Random random(1);
  const Map map =
      map_of(area, [&](int x, int y) { return random.unit() + std::sin(x / 25.0) + y / 110.0; });
  const Map weight = map_of(area, [&](int, int) { return random.below(2); });
  for (const double sigma : {1.5, 5.0, 11.0}) {
    const Map quick = LocalMean(weight, sigma)(map);
    const Map exact = blurred_within(map, weight, sigma);
    for_each_pixel(area.grown(-2 * static_cast<int>(sigma)),
                   [&](int x, int y) { ASSERT_NEAR(quick(x, y), exact(x, y), 0.02); });
  }
}

TEST_P(Tools, ABoxBlurIsTheWeightedMeanOfASquare) {
  check_property([] {
    const Map map = any_levels(any_area(), 10);
    const Map weight = any_levels(map.area(), 2);
    const int radius = any_between(1, 12);
    Map result(map.area());
    box_blur({&map, 1}, weight, radius, map.area(), {&result, 1}, kScrambled);
    for_each_pixel(map.area(), [&](int x, int y) {
      float sum = 0;
      float total = 0;
      for_each_pixel(window(x, y, radius, map.area()), [&](int i, int j) {
        sum += weight(i, j) * map(i, j);
        total += weight(i, j);
      });
      RC_ASSERT(std::abs(result(x, y) - sum / std::max(total, 1.0F)) < 1e-4F);
    });
  });
}

TEST(Distances, ThePlainOneIsThatOfStraightAndDiagonalSteps) {
  check_property([] {
    Map start(any_area(), 1, 0);
    const int column = any_between(0, start.area().width - 1);
    const int row = any_between(0, start.area().height - 1);
    start(column, row) = 1;
    const Map distance = labelling::distance_from(start);
    for_each_pixel(start.area(), [&](int x, int y) {
      const auto [shorter, longer] = std::minmax({std::abs(x - column), std::abs(y - row)});
      RC_ASSERT(std::abs(distance(x, y) - (longer - shorter + std::sqrt(2) * shorter)) < 1e-4);
    });
  });
}

TEST(Distances, AnEdgeCostsItsSquareInEveryDirection) {
  const Rect area{0, 0, 9, 9};
  Map start(area, 1, 0);
  start(4, 4) = 1;
  const std::array island{
      map_of(area, [](int x, int y) { return Rect{3, 3, 3, 3}.contains(x, y) ? 3 : 0; })};
  const Map distance = labelling::geodesic_distance(start, Map(area, 1, 2), island);
  for (const auto& [x, y] : {std::pair{0, 4}, {8, 4}, {4, 0}, {4, 8}}) {
    EXPECT_EQ(distance(x, y), 4 * 2 + 3 * 3);
  }
}

TEST(Regions, NeighborsShareOneExactlyIfTheirValuesAreEqual) {
  check_property([] {
    const Labels map = labels_of(any_area(), [](int, int) { return any_between(0, 2); });
    Plane<int> region(map.area(), 1, 0);
    int count = 0;
    labelling::for_each_region(map, [&](const std::vector<labelling::Point>& pixels, Label value) {
      ++count;
      for (const auto& [x, y] : pixels) {
        RC_ASSERT(map(x, y) == value);
        RC_ASSERT(std::exchange(region(x, y), count) == 0);
      }
    });
    for_each_pixel(map.area(), [&](int x, int y) {
      RC_ASSERT(region(x, y) > 0);
      for (const auto& [i, j] : {std::pair{x + 1, y}, {x, y + 1}}) {
        RC_ASSERT(!map.area().contains(i, j) ||
                  (region(i, j) == region(x, y)) == (map(i, j) == map(x, y)));
      }
    });
  });
}

TEST_P(Tools, TheLeastFilteredCostWinsAndOfEqualOnesTheFirst) {
  check_property([] {
    const Rect area = any_area();
    const Raster guide = read_area(MemoryImage(patchwork(area.width, area.height, 3)), area);
    CostVolume volume(guide, 2, 0.1F, kScrambled);
    const std::array costs{any_levels(area, 9), any_levels(area, 9)};
    const std::array filtered{volume.add(0, costs[0]), volume.add(1, costs[1]),
                              volume.add(2, costs[0])};
    for_each_pixel(area, [&](int x, int y) {
      const int best = filtered[1](x, y) < filtered[0](x, y) ? 1 : 0;
      RC_ASSERT(volume.winners()(x, y) == best);
      RC_ASSERT(volume.least_costs()(x, y) == filtered[best](x, y));
    });
  });
}

TEST_P(Tools, WarpingByWholePixelsMovesThem) {
  check_property([] {
    const Rect area = any_area();
    const Raster to = read_area(MemoryImage(patchwork(area.width, area.height, 3)), area);
    const int dx = any_between(-5, 5);
    const int dy = any_between(-5, 5);
    const Flow flow{Map(area, 1, static_cast<float>(dx)), Map(area, 1, static_cast<float>(dy))};
    const Raster moved = warp(to, flow, area);
    for_each_pixel(area, [&](int x, int y) {
      if (area.contains(x + dx, y + dy)) {
        RC_ASSERT(moved.weight(x, y) == 1);
        RC_ASSERT(std::abs(moved.color[1](x, y) - to.color[1](x + dx, y + dy)) < 1e-6F);
      } else {
        RC_ASSERT(moved.weight(x, y) == 0);
      }
    });
  });
}

TEST(Stereo, ASpeckIsRejectedAndWhatIsHiddenLiesBehind) {
  const Rect area{0, 0, 120, 40};
  const Rect speck{20, 20, 3, 3};
  const Rect hidden{40, 0, 20, 40};
  Map disparity =
      map_of(area, [&](int x, int y) { return speck.contains(x, y) || x >= 60 ? 9 : 2; });
  motion::reject_specks(disparity);
  for_each_pixel(area, [&](int x, int y) { ASSERT_EQ(disparity(x, y) < 0, speck.contains(x, y)); });

  for_each_pixel(hidden, [&](int x, int y) { disparity(x, y) = -1; });
  Picture view(area.width, area.height, 1);
  for_each_pixel(area, [&](int x, int y) { view.at(x, y)[0] = x >= 60 ? 0.8 : 0.2; });
  motion::fill_occlusions(read_area(MemoryImage(view), area), disparity, kScrambled);
  for_each_pixel(area, [&](int x, int y) { ASSERT_NEAR(disparity(x, y), x >= 60 ? 9 : 2, 1e-4); });
}

TEST_P(Tools, ATransparentFrameHasNoSayEvenInTheDark) {
  Picture dark = patchwork(30, 20, 1);
  const Rect area{0, 0, dark.width, dark.height};
  for_each_pixel(area, [&](int x, int y) { dark.at(x, y)[0] /= 20; });
  const Raster middle = read_area(MemoryImage(dark), area);
  video::StackFilter filter(middle, 0.1F);
  const ColorPlanes alone = filter.result(2, area);
  filter.add(Raster(area, 1));
  EXPECT_EQ(values_of(filter.result(2, area)[0]), values_of(alone[0]));
}

TEST(Strokes, AReducedCopyLosesNoMarkAndInventsNone) {
  check_property([] {
    const Rect area = any_area();
    Picture strokes(area.width, area.height, 1);
    for_each_pixel(area, [&](int x, int y) { strokes.at(x, y)[1] = 0; });
    const int column = any_between(0, area.width - 1);
    const int row = any_between(0, area.height - 1);
    const int label = any_between(scribble::kBackground, scribble::kObject);
    std::ranges::copy(std::array<double, 2>{1.0 * label, 1}, strokes.at(column, row));
    const int factor = any_between(1, 9);
    const Labels marks = scribble::read_reduced_marks(MemoryImage(strokes), factor, kScrambled);
    for_each_pixel(marks.area(), [&](int x, int y) {
      const bool is_marked = x == column / factor && y == row / factor;
      RC_ASSERT(marks(x, y) == (is_marked ? label : scribble::kUnmarked));
    });
  });
}

}  // namespace
}  // namespace edgewise::testing
