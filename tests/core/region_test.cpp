// SPDX-License-Identifier: LGPL-3.0-or-later
// The parts of the region finder that have an exact answer.

#include <numeric>

#include "core/support.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/interpolate.h"
#include "ops/resample/reduce.h"
#include "tools/region/cells.h"
#include "tools/region/color_classifier.h"
#include "tools/region/finder.h"

namespace edgewise::testing {
namespace {

using Region = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Region, every_target(), target_name);

Map any_map() {
  Random random(any_between(1, 99));
  return map_of({0, 0, any_between(1, 40), any_between(1, 20)},
                [&](int, int) { return random.unit(); });
}

TEST_P(Region, TheDotProductIsThePlainSum) {
  check_property([] {
    const Values a = values_of(any_map());
    const Values b(a.rbegin(), a.rend());
    const double expected = std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    RC_ASSERT(std::abs(dot(a, b) - expected) <= 1e-5 * expected);
  });
}

TEST_P(Region, AReducedCopyKnowsTheVarianceThatItHides) {
  check_property([] {
    const Picture picture = with_holes(
        patchwork(any_between(1, 60), any_between(1, 30), 1 + 2 * any_between(0, 1), 1, 5));
    const MemoryImage image(picture);
    const int factor = any_between(1, 7);
    Map variance;
    const Raster means = read_reduced(image, factor, kScrambled, &variance);
    for_each_pixel(means.area(), [&](int column, int row) {
      double squares = 0;
      double total = 1e-9;
      for_each_pixel(under({column, row, 1, 1}, factor).within(image.bounds()), [&](int x, int y) {
        for (int c = 0; c < picture.colors; ++c) {
          squares +=
              picture.alpha(x, y) * std::pow(picture.at(x, y)[c] - means.color[c](column, row), 2);
          total += picture.alpha(x, y);
        }
      });
      RC_ASSERT(std::abs(variance(column, row) - squares / total) < 1e-6);
    });
  });
}

// In flat colours each pixel lies on a cluster, so its odds are those of its colour's shares.
TEST_P(Region, TheOddsOfAColorAreTheRatioOfItsShares) {
  constexpr int kSide = 240;
  constexpr int kLeft = 0;
  constexpr int kRight = kSide / 2;
  Picture picture(kSide, kSide, 3);
  // Every fourth row has the colour that prevails on the other side.
  const auto is_green = [](int x, int y) { return (x < kRight) != (y % 4 == 0); };
  for_each_pixel({0, 0, kSide, kSide}, [&](int x, int y) {
    std::ranges::copy(is_green(x, y) ? std::array{0.2, 0.6, 0.2} : std::array{0.7, 0.3, 0.5},
                      picture.at(x, y));
  });
  const MemoryImage image(picture);
  const Map lean = map_of(image.bounds(), [](int x, int) { return x < kRight ? 1 : -1; });
  const region::ColorClassifier classifier(image, lean, kScrambled);
  const Rect middle{kLeft + 3, 60, kSide - 8, 120};
  const Map odds = classifier.odds(read_area(image, middle), image.space());
  for_each_pixel(middle, [&](int x, int y) {
    // The tolerance is that of the rough logarithm, and of the floor for rare colours.
    ASSERT_NEAR(odds(x, y), std::log(is_green(x, y) ? 3.0 : 1 / 3.0), 0.09) << x << ", " << y;
  });
}

TEST(Resampling, AveragingKeepsTheMeanAtAnySize) {
  check_property([] {
    const Map map = any_map();
    const Map other = averaged_onto(map, {0, 0, any_between(1, 50), any_between(1, 50)});
    RC_ASSERT(std::abs(mean_of(values_of(other)) - mean_of(values_of(map))) < 1e-5F);
  });
}

TEST(Resampling, StretchingIsBilinearBetweenTheMiddlesOfPixels) {
  check_property([] {
    const Map map = any_map();
    const Rect from = map.area();
    const Rect area{0, 0, any_between(from.width, 90), any_between(from.height, 90)};
    const Rect part = Rect{any_between(0, area.width - 1), 0, 30, 90}.within(area);
    const Map result = stretched_onto(map, area, part);
    const auto place = [](int pixel, int small, int large) {
      return static_cast<float>((pixel + 0.5) * small / large - 0.5);
    };
    for_each_pixel(part, [&](int x, int y) {
      const float expected =
          interpolate(map, place(x, from.width, area.width), place(y, from.height, area.height));
      RC_ASSERT(std::abs(result(x, y) - expected) < 1e-4F);
    });
  });
}

TEST(Blobs, PixelsShareOneExactlyIfTheyTouch) {
  check_property([] {
    const Map map = any_map();
    Plane<int> blob(map.area(), 1, 0);
    int count = 0;
    labelling::for_each_blob(map, 0.6F, [&](const std::vector<labelling::Point>& pixels) {
      ++count;
      for (auto at = pixels.begin(); at != pixels.end(); ++at) {
        RC_ASSERT(std::exchange(blob(at->first, at->second), count) == 0);
        const auto touches = [&](const labelling::Point& other) {
          return std::abs(other.first - at->first) <= 1 && std::abs(other.second - at->second) <= 1;
        };
        RC_ASSERT(at == pixels.begin() || std::any_of(pixels.begin(), at, touches));
      }
    });
    for_each_pixel(map.area(), [&](int x, int y) {
      RC_ASSERT((blob(x, y) > 0) == (map(x, y) > 0.6F));
      for_each_pixel(Rect{x, y, 1, 1}.grown(1).within(map.area()), [&](int i, int j) {
        RC_ASSERT(blob(x, y) == 0 || blob(i, j) == 0 || blob(i, j) == blob(x, y));
      });
    });
  });
}

TEST(Cells, TheyCoverWhatIsVisible) {
  check_property([] {
    const MemoryImage image(with_holes(patchwork(any_between(4, 90), any_between(1, 60), 3)));
    const Overview overview(StudyCopy(image, kSerial), 1, kSerial);
    const region::Cells cells(overview.lab);
    std::vector<float> areas(cells.count());
    for_each_pixel(image.bounds(), [&](int x, int y) {
      const int32_t cell = cells.index(x, y);
      RC_ASSERT((cell == region::Cells::kNone) == (overview.lab.weight(x, y) == 0));
      if (cell != region::Cells::kNone) {
        ++areas.at(cell);
      }
    });
    RC_ASSERT(areas == cells.areas);
    RC_ASSERT(std::ranges::count(areas, 0.0F) == 0);
  });
}

}  // namespace
}  // namespace edgewise::testing
