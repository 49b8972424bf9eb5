// SPDX-License-Identifier: LGPL-3.0-or-later
// What is exact in the photo tools: JPEG cleanup, detail, flash, haze, mattes and upsampling.

#include "core/support.h"
#include "ops/maps/maps.h"
#include "tools/detail/detail.h"
#include "tools/flash/flash.h"
#include "tools/haze/haze.h"
#include "tools/jpeg/cleanup.h"
#include "tools/jpeg/shrinkage.h"
#include "tools/matte/feathering.h"
#include "tools/upsampling/upsampling.h"

namespace edgewise::testing {
namespace {

using Photo = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Photo, every_target(), target_name);

Picture any_picture(int colors) {
  return patchwork(any_between(1, 50), any_between(1, 40), colors, any_between(1, 99));
}

template <class Value>
Picture painted(Picture picture, const Value& value) {
  for_each_pixel(Rect{0, 0, picture.width, picture.height}, [&](int x, int y) {
    for (int c = 0; c < picture.colors; ++c) {
      picture.at(x, y)[c] = value(x, y, c);
    }
  });
  return picture;
}

Map shrunk(const Map& from, float threshold) {
  Map to(from.area());
  jpeg::Shrinkage shrinkage;
  shrinkage.thresholds.fill(threshold);
  jpeg::shrink(from, Map(from.area(), 1, 1), shrinkage, from.area(), to, kScrambled);
  return to;
}

TEST_P(Photo, ShrinkageKeepsAllAboveItsThresholdAndScalesWithIt) {
  check_property([] {
    const Picture picture = any_picture(1);
    const Rect area{0, 0, picture.width, picture.height};
    const Map grey = map_of(area, [&](int x, int y) { return picture.at(x, y)[0]; });
    const Map kept = shrunk(grey, 1e-6F);
    const Map smooth = shrunk(grey, 0.1F);
    const Map mirrored =
        shrunk(map_of(area, [&](int x, int y) { return 3 - 2 * grey(x, y); }), 0.2F);
    for_each_pixel(area, [&](int x, int y) {
      RC_ASSERT(std::abs(kept(x, y) - grey(x, y)) < 1e-5F);
      RC_ASSERT(std::abs(mirrored(x, y) - (3 - 2 * smooth(x, y))) < 1e-4F);
    });
  });
}

TEST_P(Photo, JpegCleanupTurnsAFaintStepBetweenBlocksIntoARamp) {
  const Picture blocks =
      painted(Picture(64, 16, 1), [](int x, int, int) { return x < 32 ? 0.5 : 0.52; });
  Picture result = in_pieces(blocks, [](const Image& from, Image& to, const Rect& area) {
    jpeg::clean(from, to, area, jpeg::treatment_of_strength(1), kScrambled);
  });
  EXPECT_LT(result.at(32, 8)[0] - result.at(31, 8)[0], 0.02 / 4);
  EXPECT_NEAR(result.at(20, 8)[0], 0.5, 1e-5);
  EXPECT_NEAR(result.at(44, 8)[0], 0.52, 1e-5);
}

TEST_P(Photo, DetailGoesFromTheBaseThroughThePhotoAndNeverAddsAHalo) {
  check_property([] {
    const Picture photo = any_picture(1);
    const int radius = any_between(1, 9);
    constexpr double kSmoothing = 0.1;
    const auto enhanced = [&](double amount) {
      return in_pieces(photo,
                       [&](const Image& from, Image& to, const Rect& area) {
                         detail::enhance(from, to, area,
                                         {amount, radius, kSmoothing, detail::Base::kGuided}, {},
                                         kScrambled);
                       })
          .values;
    };
    const Picture base = in_pieces(photo, [&](const Image& from, Image& to, const Rect& area) {
      guided::smooth({from, nullptr, to}, area, {radius, kSmoothing}, guided::cpu_engine(),
                     kSerial);
    });
    RC_ASSERT(largest_difference(enhanced(-1), base.values) < 1e-5);
    RC_ASSERT(largest_difference(enhanced(0), photo.values) < 1e-6);
    // What is added, d / (1 + d² / s²), has the sign of the detail d and is at most s / 2.
    const std::vector<double> stronger = enhanced(1);
    for (size_t i = 0; i < stronger.size(); ++i) {
      const double added = stronger[i] - photo.values[i];
      RC_ASSERT(added * (photo.values[i] - base.values[i]) > -1e-9);
      RC_ASSERT(std::abs(added) < kSmoothing / 2 + 1e-6);
    }
  });
}

TEST_P(Photo, EvenLightStaysWhateverTheFlashShowsAndWhateverIsHidden) {
  check_property([] {
    const MemoryImage flash(any_picture(3));
    const Picture light =
        with_holes(painted(flash.picture, [](int, int, int c) { return 0.3 + 0.2 * c; }));
    const flash::Settings settings{any_between(1, 12), 0.02, 0};
    const Picture result = in_pieces(light, [&](const Image& from, Image& to, const Rect& area) {
      flash::denoise({from, &flash, to}, area, settings, guided::cpu_engine(), kScrambled);
    });
    RC_ASSERT(largest_difference(result.values, light.values) < 1e-4);
  });
}

// Eq. 1 of the paper, on a scene that obeys its prior: each pixel has a black channel.
TEST_P(Photo, TheAirlightAndAnEvenHazeAreFound) {
  constexpr double kHaze = 0.4;
  constexpr std::array kAirlight{0.8, 0.85, 0.9};
  const Picture scene = patchwork(300, 200, 3);
  const MemoryImage hazy(painted(scene, [&](int x, int y, int c) {
    const double clear = c == (x + y) % 3 ? 0 : scene.at(x, y)[c];
    return y < 50 ? kAirlight[c] : std::lerp(clear, kAirlight[c], kHaze);
  }));
  const haze::Estimate found = haze::estimate(hazy, *srgb(), {}, guided::cpu_engine(), kScrambled);
  for (int c = 0; c < 3; ++c) {  // the estimate drops 0.4 of the tint on purpose
    EXPECT_NEAR(found.airlight[c], std::lerp(kAirlight[c], kAirlight[2], 0.4), 0.01);
  }
  EXPECT_NEAR(found.typical, kHaze, 0.03);
}

TEST_P(Photo, AMatteMovesToTheEdgeOfThePhotoFromEitherSide) {
  for (const int rough_edge : {46, 54}) {
    const MemoryImage photo(
        painted(Picture(100, 20, 3), [](int x, int, int c) { return x < 50 ? 0.2 * c : 0.8; }));
    const auto step_at = [](int edge) {
      return painted(Picture(100, 20, 1), [edge](int x, int, int) { return x < edge ? 1 : 0; });
    };
    const Picture matte =
        in_pieces(step_at(rough_edge), [&](const Image& from, Image& to, const Rect& area) {
          matte::refine({from, &photo, to}, area, {24, 0.01, 1, 0}, guided::cpu_engine(), kSerial);
        });
    EXPECT_LT(largest_difference(matte.values, step_at(50).values), 1e-3);
  }
}

TEST_P(Photo, AnEnlargedMapChangesWhereItsGuideDoes) {
  const MemoryImage guide(
      painted(Picture(96, 16, 3), [](int x, int, int) { return x < 45 ? 0.1 : 0.9; }));
  const MemoryImage small(
      painted(Picture(12, 2, 1), [](int x, int, int) { return x < 6 ? 0.25 : 0.75; }));
  const Picture expected =
      painted(Picture(96, 16, 1), [](int x, int, int) { return x < 45 ? 0.25 : 0.75; });
  for (const auto method : {upsampling::Method::kMedian, upsampling::Method::kMode}) {
    MemoryImage large(Picture(96, 16, 1));
    upsampling::enlarge({small, &guide, large}, large.bounds(), {method, 2, 0.02},
                        {measure_range(small, kSerial), measure_range(guide, kSerial)},
                        guided::cpu_engine(), kScrambled);
    // A fiftieth of the step, where a plain enlargement is wrong by all of it.
    EXPECT_LT(largest_difference(large.picture.values, expected.values), 0.01);
  }
}

}  // namespace
}  // namespace edgewise::testing
