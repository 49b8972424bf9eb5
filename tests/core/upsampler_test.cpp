// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/resample/upsampler.h"

#include <numbers>

#include "core/support.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"
#include "tools/motion/color_wheel.h"

namespace edgewise::testing {
namespace {

using Upsampling = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(On, Upsampling, every_target(), target_name);

double by_formula(const Picture& picture, const Raster& guide, const Map& map, int x, int y) {
  const double factor = guide.factor;
  double sum = 0;
  double total = 0;
  for_each_pixel(Rect{x / guide.factor, y / guide.factor, 1, 1}.grown(1).within(map.area()),
                 [&](int i, int j) {
                   double squares = 0;
                   for (int c = 0; c < picture.colors; ++c) {
                     squares += std::pow(picture.at(x, y)[c] - guide.color[c](i, j), 2);
                   }
                   const double weight = (1.5 - std::abs((x + 0.5) / factor - 0.5 - i)) *
                                         (1.5 - std::abs((y + 0.5) / factor - 0.5 - j)) /
                                         std::pow(1 + squares / (0.05 * 0.05), 2);
                   sum += weight * map(i, j);
                   total += weight;
                 });
  return sum / total;
}

TEST_P(Upsampling, FollowsTheFormulaInAnyPiece) {
  for (const auto& [colors, factor] : {std::pair{3, 2}, {1, 3}, {3, 7}}) {
    const Picture picture = patchwork(83, 47, colors);
    const MemoryImage image(picture);
    const Raster guide = read_reduced(image, factor, kSerial);
    // The left part is flat, and takes the short way.
    const Map map = map_of(guide.area(), [](int x, int y) { return x < 5 ? 2 : (x * y) % 7 - 3; });
    std::vector<Map> maps;
    maps.push_back(map.copy());
    const Upsampler upsampler(guide.copy(), std::move(maps));
    double largest = 0;
    for (const Rect& piece : split(image.bounds(), 37, 19)) {
      const std::vector<Map> enlarged = upsampler.enlarge(image, piece);
      for_each_pixel(piece, [&](int x, int y) {
        const double error = std::abs(enlarged[0](x, y) - by_formula(picture, guide, map, x, y));
        largest = std::isnan(error) ? HUGE_VAL : std::max(largest, error);
      });
    }
    EXPECT_LT(largest, 1e-4);
  }
}

// Baker et al., "A Database and Evaluation Methodology for Optical Flow", 2011.
TEST_P(Upsampling, TheColorWheelHasTheUsualHuesAndIsWhiteAtRest) {
  const std::vector<std::pair<double, std::array<float, 3>>> hues{
      {0, {1, 0, 0}},  {7.5, {1, 0.5, 0}}, {15, {1, 1, 0}}, {21, {0, 1, 0}},
      {25, {0, 1, 1}}, {36, {0, 0, 1}},    {49, {1, 0, 1}}, {52, {1, 0, 0.5}}};
  for (const auto& [place, hue] : hues) {
    for (const float share : {0.0F, 0.4F, 1.0F, 3.0F}) {
      const double angle = 2 * std::numbers::pi * place / 55;
      std::vector<Map> maps;
      for (const double part : {std::cos(angle), std::sin(angle), 0.0}) {
        maps.emplace_back(Rect{0, 0, 1, 1}, 1, 5 * share * static_cast<float>(part));
      }
      motion::color_by_wheel(maps, 5);
      for (int c = 0; c < 3; ++c) {
        EXPECT_NEAR(maps[c](0, 0), 1 - std::min(share, 1.0F) * (1 - hue[c]), 1e-5) << place;
      }
    }
  }
}

}  // namespace
}  // namespace edgewise::testing
