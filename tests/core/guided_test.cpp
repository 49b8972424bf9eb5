// SPDX-License-Identifier: LGPL-3.0-or-later
#include "reference/guided.h"

#include "base/error.h"
#include "core/engines.h"
#include "filters/guided/smoother.h"

namespace edgewise::testing {
namespace {

using guided::Mode;
using guided::Settings;
using reference::Map;

Map channel(const Picture& picture, int c) {
  Map map;
  for (size_t i = c; i < picture.values.size(); i += picture.colors + 1) {
    map.push_back(static_cast<float>(picture.values[i]));
  }
  return map;
}

// The channels that guide channel `c` of an input with `colors`.
std::vector<Map> guide_for(const Picture& guide, Mode mode, int colors, int c) {
  if (guide.colors == 1 || (mode == Mode::kPerChannel && colors == 3)) {
    return {channel(guide, c % guide.colors)};
  }
  std::vector<Map> rgb{channel(guide, 0), channel(guide, 1), channel(guide, 2)};
  if (mode == Mode::kColor) {
    return rgb;
  }
  Map luminance(rgb[0].size());
  for (size_t k = 0; k < luminance.size(); ++k) {
    for (int i = 0; i < 3; ++i) {
      luminance[k] += reference::kSrgbToXyz[1][i] * rgb[i][k];
    }
  }
  return {luminance};
}

// Where the guide is partly transparent, the filter acts in part.
Picture by_formula(const Picture& input, const Picture* joint, const Settings& settings) {
  reference::Windows windows{input.width, input.height, settings.radius,
                             channel(input, input.colors)};
  const Map amount =
      joint != nullptr ? channel(*joint, joint->colors) : Map(windows.weight.size(), 1);
  std::ranges::transform(windows.weight, amount, windows.weight.begin(), std::multiplies{});
  Picture result = input;
  for (int c = 0; c < input.colors; ++c) {
    const Map q = reference::guided_filter(
        windows, guide_for(joint != nullptr ? *joint : input, settings.mode, input.colors, c),
        channel(input, c), settings.smoothing * settings.smoothing, settings.subsample);
    for (size_t k = 0; k < q.size(); ++k) {
      double& value = result.values[k * (input.colors + 1) + c];
      value += windows.weight[k] > 0 ? amount[k] * (q[k] - value) : 0;
    }
  }
  return result;
}

// value(x) plus noise, the same in all channels if `grey`.
Picture noisy(int width, int height, bool grey, double noise,
              const std::function<double(int)>& value) {
  Picture picture(width, height, 3);
  Random random(4);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      for (int c = 0; c < 3; ++c) {
        picture.at(x, y)[c] =
            grey && c > 0 ? picture.at(x, y)[0] : value(x) + noise * (2 * random.unit() - 1);
      }
    }
  }
  return picture;
}

class Guided : public OnEveryEngine {
 protected:
  [[nodiscard]] Picture smooth(const Picture& input, const Picture* joint, const Settings& settings,
                               int piece_width = 1 << 20, int piece_height = 1 << 20) const {
    const MemoryImage image(input);
    const MemoryImage guide(joint != nullptr ? *joint : input);
    MemoryImage output(input);
    for (const Rect& piece : split(image.bounds(), piece_width, piece_height)) {
      guided::smooth({image, joint != nullptr ? &guide : nullptr, output}, piece, settings,
                     guided_engine(), kScrambled);
    }
    return output.picture;
  }

  [[nodiscard]] double error(const Picture& input, const Picture* joint,
                             const Settings& settings) const {
    return largest_difference(smooth(input, joint, settings).values,
                              by_formula(input, joint, settings).values);
  }
};

INSTANTIATE_TEST_SUITE_P(On, Guided, every_engine(), ::testing::PrintToStringParamName());

TEST_P(Guided, SmallCaseOfEveryKindIsTheFormula) {
  for (const int colors : {1, 3}) {
    const Picture input = with_holes(patchwork(37, 11, colors));
    for (const int subsample : {1, 3}) {
      for (const Mode mode : {Mode::kColor, Mode::kPerChannel, Mode::kLuminance}) {
        const Settings settings{2 * subsample, 0.1, mode, subsample};
        EXPECT_LT(error(input, nullptr, settings), 2e-5);
        const Picture guide = with_holes(patchwork(37, 11, 3, 2));
        EXPECT_LT(error(input, &guide, settings), 2e-5);
      }
    }
  }
}

TEST_P(Guided, AnySizeAndSettingIsTheFormula) {
  check_property([this] {
    const int width = any_between(1, 70);
    const int height = any_between(1, 50);
    const Picture input = patchwork(width, height, 1 + 2 * any_between(0, 1), any_between(0, 99));
    const Picture guide = patchwork(width, height, 1 + 2 * any_between(0, 1), any_between(0, 99));
    const Settings settings{any_between(1, is_cramped() ? 12 : 40), 0.1,
                            static_cast<Mode>(any_between(0, 2)),
                            *rc::gen::element(1, 1, 2, 5, 16)};
    RC_ASSERT(error(input, any_between(0, 1) == 0 ? nullptr : &guide, settings) < 2e-5);
  });
}

TEST_P(Guided, OnePixelStays) { EXPECT_LT(error(patchwork(1, 1, 3), nullptr, {8, 0.1}), 1e-6); }

TEST_P(Guided, RadiusLargerThanTheImageIsTheFormulaOrIsRefused) {
  const Picture input = patchwork(45, 31, 3);
  if (is_cramped()) {
    EXPECT_THROW(static_cast<void>(smooth(input, nullptr, {256, 0.1})), Error);
  } else {
    EXPECT_LT(error(input, nullptr, {256, 0.1}), 2e-5);
  }
}

TEST_P(Guided, TilesAndPiecesLeaveNoSeams) {
  const Picture input = with_holes(patchwork(401, 141, 3));
  const Picture guide = patchwork(401, 141, 3, 2, 40);
  for (const Settings& settings :
       {Settings{8, 0.1}, {is_cramped() ? 13 : 70, 0.1}, {9, 0.1, Mode::kColor, 4}}) {
    for (const Picture* joint : {static_cast<const Picture*>(nullptr), &guide}) {
      const Picture expected = by_formula(input, joint, settings);
      EXPECT_LT(largest_difference(smooth(input, joint, settings).values, expected.values), 2e-5);
      EXPECT_LT(largest_difference(smooth(input, joint, settings, 197, 61).values, expected.values),
                2e-5);
    }
  }
}

TEST_P(Guided, TinySmoothingHoldsOnABrightFlatGrey) {
  const Picture bright = noisy(200, 150, true, 0.002, [](int) { return 0.98; });
  const Picture stepped = noisy(200, 150, true, 0.002, [](int x) { return x < 90 ? 0.98 : 0.02; });
  const Picture other = patchwork(200, 150, 3);
  EXPECT_LT(error(bright, nullptr, {8, 0.001}), 1e-5);
  EXPECT_LT(error(other, &bright, {8, 0.001}), 1e-4);
  EXPECT_LT(error(stepped, nullptr, {8, 0.001}), 1e-3);
  EXPECT_LT(error(other, nullptr, {8, 0.001}), 1e-4);
  EXPECT_LT(error(stepped, &other, {8, 0.001}), 1e-3);
}

TEST_P(Guided, TinySmoothingHoldsOnAVeryWideImage) {
  const Picture wide = noisy(20'000, 12, false, 0.002, [](int x) { return x / 20'000.0; });
  const Picture mask = patchwork(20'000, 12, 1);
  EXPECT_LT(error(wide, nullptr, {8, 0.001}), 1e-4);
  EXPECT_LT(error(mask, &wide, {8, 0.001}), 1e-3);
}

TEST_P(Guided, AHugeValueLeavesNoTraceBeyondItsWindows) {
  const Picture plain = patchwork(150, 100, 3);
  Picture spiked = plain;
  std::fill_n(spiked.at(0, 0), 3, 65535);
  spiked.at(3, 4)[1] = -1e11;
  Picture result = smooth(spiked, nullptr, {4, 0.01});
  const Picture expected = smooth(plain, nullptr, {4, 0.01});
  for (int y = 0; y <= 12; ++y) {
    ASSERT_TRUE(
        std::all_of(result.at(0, y), result.at(12, y), [](double v) { return std::isfinite(v); }));
    std::copy_n(expected.at(0, y), 4 * 12, result.at(0, y));
  }
  EXPECT_LT(largest_difference(result.values, expected.values), 1e-4);
}

}  // namespace
}  // namespace edgewise::testing
