// SPDX-License-Identifier: LGPL-3.0-or-later
#include "reference/texture.h"

#include "core/engines.h"
#include "filters/texture/smoother.h"

namespace edgewise::testing {
namespace {

using texture::Settings;

constexpr Settings kPaper{30, 8, 4, 0.5};

class Texture : public OnEveryEngine {
 protected:
  [[nodiscard]] Picture smooth(const Picture& input, const Settings& settings,
                               int piece_width = 1 << 20, int piece_height = 1 << 20) const {
    const auto filter = [&](const Image& from, Image& to, const Rect& area) {
      texture::smooth(from, to, area, settings, texture_engine(), kScrambled);
    };
    return in_pieces(input, filter, piece_width, piece_height);
  }

  // Rounding can tip a window at the threshold either way, so a few values may be far off.
  [[nodiscard]] double share_off(const Picture& input, const Settings& s) const {
    const Picture actual = smooth(input, s);
    const Picture expected =
        reference::texture_filter(input, s.window_long, s.window_short, s.threshold, s.pre_blur);
    double off = 0;
    for (size_t i = 0; i < actual.values.size(); ++i) {
      off += std::abs(actual.values[i] - expected.values[i]) <= 2e-4 ? 0 : 1;
    }
    return off / (input.width * input.height * input.colors);
  }
};

INSTANTIATE_TEST_SUITE_P(On, Texture, every_engine(), ::testing::PrintToStringParamName());

TEST_P(Texture, SmallCaseOfEveryKindIsTheFormula) {
  for (const int colors : {1, 3}) {
    EXPECT_EQ(share_off(with_holes(patchwork(37, 11, colors)), kPaper), 0);
    EXPECT_EQ(share_off(patchwork(1, 1, colors), kPaper), 0);
  }
}

TEST_P(Texture, LargeImageIsTheFormula) {
  const Picture input = patchwork(601, 173, 3);
  EXPECT_LE(share_off(input, kPaper), 0.001);
  EXPECT_GT(largest_difference(smooth(input, kPaper).values, input.values), 0.05);
}

TEST_P(Texture, AnySizeAndSettingIsTheFormula) {
  check_property([this] {
    const int width = any_between(1, 40);
    const Picture input =
        patchwork(width, any_between(1, 30), 1 + 2 * any_between(0, 1), any_between(0, 99));
    const int longest = is_cramped() ? 16 : 32;
    const Settings settings{any_between(0, 25) * 10.1, any_between(1, longest),
                            any_between(1, longest / 4), any_between(0, 6) / 2.0};
    RC_ASSERT(share_off(input, settings) <= 0.001);
  });
}

TEST_P(Texture, PiecesChangeNothing) {
  const Picture input = with_holes(patchwork(330, 170, 3));
  for (const Settings& settings : {kPaper, {40, 5, is_cramped() ? 14 : 32, 1}}) {
    EXPECT_EQ(smooth(input, settings, 97, 61).values, smooth(input, settings).values);
  }
}

}  // namespace
}  // namespace edgewise::testing
