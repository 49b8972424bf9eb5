// SPDX-License-Identifier: LGPL-3.0-or-later
// The parts of smoothing a texture that have an exact answer.

#include <numbers>

#include "core/support.h"
#include "ops/maps/maps.h"
#include "ops/pyramid/pyramid.h"
#include "ops/resample/enlarge.h"
#include "reference/joint_filters.h"
#include "tools/grain/joint_filters.h"
#include "tools/grain/measure.h"

namespace edgewise::testing {
namespace {

using Grain = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Grain, every_target(), target_name);

Raster raster_of(const Picture& picture) {
  const MemoryImage image(picture);
  return read_area(image, image.bounds());
}

double largest_gap(const ColorPlanes& planes, Picture expected) {
  const std::vector<double> before = expected.values;
  for_each_pixel(planes[0].area(), [&](int x, int y) {
    for (int c = 0; c < planes.count; ++c) {
      expected.at(x, y)[c] = planes[c](x, y);
    }
  });
  return largest_difference(before, expected.values);
}

Picture any_picture() {
  return patchwork(any_between(1, 40), any_between(1, 20), 1 + 2 * any_between(0, 1),
                   any_between(1, 99), 7);
}

TEST_P(Grain, RollingGuidanceIsThePlainFormula) {
  check_property([] {
    Picture picture = any_picture();
    for (int x = 0; x < picture.width; ++x) {
      picture.at(x, 0)[picture.colors] = 0.25;
    }
    const double sigma = any_between(5, 25) / 10.0;
    const float range = static_cast<float>(any_between(5, 30)) / 100;
    const Picture first = reference::guided_step(picture, picture, 1.5 * sigma, 1e3);
    Picture guide = first;
    for (int pass = 0; pass < 3; ++pass) {
      guide = reference::guided_step(picture, guide, 1.5 * sigma, range);
    }
    const Raster raster = raster_of(picture);
    const ColorPlanes result =
        grain::rolling_guidance(raster.color, raster_of(first).color, raster.weight,
                                Map(raster.area(), 1, range), 1.5 * sigma, sigma, kScrambled);
    RC_ASSERT(largest_gap(result, reference::guided_step(picture, guide, sigma, range)) < 1e-4);
  });
}

TEST_P(Grain, SnappingIsThePlainFormula) {
  check_property([] {
    const Picture photo = any_picture();
    const Picture smooth = reference::guided_step(photo, photo, 1, 1e3);
    const float range = static_cast<float>(any_between(1, 30)) / 100;
    const Raster raster = raster_of(photo);
    const ColorPlanes result = grain::snap_edges(raster_of(smooth).color, raster,
                                                 Map(raster.area(), 1, range), kScrambled);
    RC_ASSERT(largest_gap(result, reference::snapped(smooth, photo, range)) < 1e-5);
  });
}

TEST(Pyramid, ItsDetailsAddUpToThePicture) {
  check_property([] {
    const Picture picture = any_picture();
    const Raster raster = raster_of(picture);
    const std::vector<PyramidLevel> levels = build_pyramid(raster.color, raster.weight, kScrambled);
    RC_ASSERT(levels.back().mean.area().pixels() == 1);
    ColorPlanes sum = levels.back().mean.copy().color;
    for (size_t i = levels.size() - 1; i-- > 0;) {
      for (int c = 0; c < sum.count; ++c) {
        const Map above = stretched_onto(sum[c], levels[i].mean.area());
        sum[c] = map_of(above.area(),
                        [&](int x, int y) { return above(x, y) + levels[i].detail[c](x, y); });
      }
    }
    RC_ASSERT(largest_gap(sum, picture) < 1e-5);
  });
}

float size_of_stripes(double period, int side) {
  Picture picture(side, side / 2, 1);
  for_each_pixel({0, 0, side, side / 2}, [&](int x, int y) {
    picture.at(x, y)[0] = 0.5 + 0.2 * std::sin(2 * std::numbers::pi * (x + y) / period);
  });
  const StudyCopy copy(MemoryImage(picture), kSerial);
  return grain::measure_grain(copy, Map({0, 0, 1, 1}, 1, 1), kSerial).size;
}

TEST(Measure, TheSizeFollowsThePatternAndRemovesIt) {
  for (const int side : {1000, 3000}) {
    for (const double period : {12.0, 24.0, 48.0}) {
      const double size = size_of_stripes(period, side);
      const double wavelength = period / std::numbers::sqrt2;
      EXPECT_LT(std::exp(-2 * std::pow(std::numbers::pi * size / wavelength, 2)), 0.02) << period;
      EXPECT_LT(size, 2 * wavelength) << period;
    }
  }
}

}  // namespace
}  // namespace edgewise::testing
