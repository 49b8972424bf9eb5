// SPDX-License-Identifier: LGPL-3.0-or-later
// The corrections and the edge of a cut-out, on drawn scenes.

#include "core/support.h"
#include "ops/maps/maps.h"
#include "tools/cutout/amending.h"
#include "tools/cutout/edge.h"
#include "tools/cutout/following.h"
#include "tools/cutout/keying.h"
#include "tools/cutout/subject_odds.h"

namespace edgewise::testing {
namespace {

constexpr Rect kArea{0, 0, 200, 120};

// The subject is the left half.
Map odds_of_left(const Rect& area) {
  return map_of(area,
                [&](int x, int) { return std::clamp(area.width / 2.0 - 0.5 - x, -10.0, 10.0); });
}

Raster grey_raster(const std::function<double(int, int)>& value, const Rect& area = kArea) {
  Raster raster(area, 1);
  raster.color[0] = map_of(area, value);
  raster.weight = Map(area, 1, 1);
  return raster;
}

constexpr Rect kGrid{0, 0, 512, 400};

// Whatever it is asked, it sees the same part.
class SeesPart : public cutout::Segmenter {
 public:
  explicit SeesPart(const std::function<double(int, int)>& odds) : part_(map_of(kGrid, odds)) {}

  std::vector<cutout::Segment> segments(std::span<const cutout::Prompt> /*prompts*/,
                                        const Map* odds) const override {
    const float sign = odds == nullptr ? 1 : -1;  // the part itself, or the subject without it
    std::vector<cutout::Segment> answers(1);
    answers[0].odds =
        map_of(kGrid, [&](int x, int y) { return sign * std::clamp(part_(x, y), -8.0F, 8.0F); });
    answers[0].quality = 0.95F;
    return answers;
  }

 private:
  Map part_;
};

Map after_dab(Map Marks::* paint, const Rect& dab, const Rect& subject, const SeesPart& segmenter) {
  const auto where = [&](const Rect& box) {
    return map_of(kGrid, [&](int x, int y) { return box.contains(x, y); });
  };
  Marks before(kGrid);
  before.white = where({60, 60, 300, 6});
  Marks now(kGrid);
  now.white = before.white.copy();
  now.*paint = larger_of(now.*paint, where(dab));
  return cutout::corrected(cutout::odds_of_mask(where(subject), kGrid), before, now, segmenter);
}

Map after_black_dab(const Rect& dab, const Rect& subject, const SeesPart& segmenter) {
  return after_dab(&Marks::black, dab, subject, segmenter);
}

TEST(CutOut, AStrokeThatGrazesTheWallDoesNotAddIt) {
  const Rect subject{50, 50, 320, 100};
  const SeesPart wall([&](int x, int y) { return y < 330 && !subject.contains(x, y) ? 8 : -8; });
  const Map grazed = after_dab(&Marks::white, {100, 318, 60, 12}, subject, wall);
  EXPECT_GT(grazed(130, 324), 0);
  EXPECT_LT(grazed(450, 100), 0);
  EXPECT_GT(after_dab(&Marks::white, {440, 194, 12, 12}, subject, wall)(450, 100), 0);
}

TEST(CutOut, AStrokeOnTheHeadOfASecondPersonAddsThePerson) {
  const SeesPart person([](int x, int y) {
    return Rect{420, 170, 30, 60}.contains(x, y) || Rect{360, 230, 150, 170}.contains(x, y) ? 8
                                                                                            : -8;
  });
  EXPECT_GT(after_dab(&Marks::white, {430, 185, 10, 10}, {50, 50, 320, 100}, person)(400, 380), 0);
}

TEST(CutOut, ASmallCorrectionKeepsTheFrameOfTheMatte) {
  const auto frame_of = [](const Rect& subject, const Rect& earlier) {
    const Map odds = map_of(kGrid, [&](int x, int y) { return subject.contains(x, y) ? 8 : -8; });
    return cutout::frame_of(odds, kGrid, earlier);
  };
  const Rect first{100, 100, 200, 200};
  EXPECT_EQ(frame_of(first, {}), first);
  EXPECT_EQ(frame_of({97, 130, 205, 170}, first), first);
  for (const Rect& other : {Rect{100, 100, 240, 200}, Rect{100, 100, 90, 200}}) {
    EXPECT_EQ(frame_of(other, first), other);
  }
}

TEST(CutOut, ADabInTheMiddleOfAPartTakesItAndOneAsideOnlyItsPlace) {
  const SeesPart wheel([](int x, int y) { return 2 * (50 - std::hypot(x - 256, y - 200)); });
  EXPECT_LT(after_black_dab({263, 197, 6, 6}, kGrid.grown(-30), wheel)(230, 200), 0);
  const Map aside = after_black_dab({280, 197, 6, 6}, kGrid.grown(-30), wheel);
  EXPECT_LT(aside(283, 200), 0);
  EXPECT_GT(aside(230, 200), 0);
}

// A part of 41 rows at the lower edge of this subject.
constexpr Rect kAboveBrim{30, 30, 450, 191};

SeesPart brim(double half_length, double odds_per_pixel) {
  return SeesPart([=](int x, int y) {
    return odds_per_pixel * std::min(20.5 - std::abs(y - 200), half_length - std::abs(x - 256));
  });
}

TEST(CutOut, ADabAtTheEndOfALongPartTakesAllOfItOnlyIfItIsCrisp) {
  EXPECT_LT(after_black_dab({190, 197, 6, 6}, kAboveBrim, brim(85.5, 4))(325, 200), 0);
  EXPECT_GT(after_black_dab({190, 197, 6, 6}, kAboveBrim, brim(85.5, 0.5))(325, 200), 0);
}

TEST(CutOut, ADabAtTheEdgeOfALongPartOnlyTrimsIt) {
  EXPECT_GT(after_black_dab({185, 204, 10, 14}, kAboveBrim, brim(85.5, 4))(256, 200), 0);
}

TEST(CutOut, AVaguePartGoesWithAStrokeAlongItButNotWithADab) {
  EXPECT_LT(after_black_dab({216, 194, 80, 12}, kAboveBrim, brim(45.5, 0.06))(256, 185), 0);
  EXPECT_GT(after_black_dab({253, 197, 6, 6}, kAboveBrim, brim(45.5, 0.06))(256, 185), 0);
}

TEST(CutOut, ADabWhoseRimTouchesAPartLeavesIt) {
  const SeesPart hand([](int x, int y) { return 4 * (9 - std::hypot(x - 256, y - 213)); });
  EXPECT_GT(after_black_dab({246, 213, 21, 27}, kAboveBrim, hand)(256, 208), 0);
  EXPECT_LT(after_black_dab({253, 211, 7, 7}, kAboveBrim, hand)(256, 208), 0);
}

TEST(CutOut, AVagueAnswerLeavesASmoothOutlineThatTheMatteMayMove) {
  const SeesPart ragged([](int x, int y) {
    return 0.06 * std::min(20.5 - std::abs(y - 200), 45.5 - std::abs(x - 256)) +
           (x % 4 < 2 ? 0.15 : -0.15);
  });
  const Map odds = after_black_dab({216, 194, 80, 12}, kAboveBrim, ragged);
  const auto outline_at = [&](int x) {
    int y = 200;
    while (odds(x, y) <= 0) {
      --y;
    }
    return y;
  };
  for (int x = 245; x < 265; ++x) {
    ASSERT_LT(outline_at(x), 190);
    ASSERT_NEAR(outline_at(x), outline_at(x + 1), 1);
    ASSERT_LT(odds(x, outline_at(x) - 1), 2);
  }
}

TEST(CutOut, BesideACrispAnswerTheMatteHasRoomToDrawTheEdge) {
  const SeesPart gap([](int x, int y) { return 6 * (8.5 - std::hypot(x - 256, y - 170)); });
  const Map odds = after_black_dab({253, 167, 6, 6}, kAboveBrim, gap);
  EXPECT_LT(odds(262, 170), 0);
  EXPECT_GT(odds(266, 170), 0);
  EXPECT_LT(odds(266, 170), 3);
}

TEST(CutOut, AStrokeOnALeftoverTakesAllOfItAndNothingOfTheSubject) {
  const Rect petal{100, 40, 14, 20};
  const Raster photo = grey_raster([&](int x, int y) {
    const double beside = petal.contains(x, y) ? 0.9 : 0.5;
    return x < 100 ? 0.1 : beside;
  });
  Map matte = map_of(kArea, [&](int x, int y) { return x < 100 || petal.contains(x, y); });
  cutout::follow_strokes(photo, odds_of_left(kArea),
                         map_of(kArea, [](int x, int y) { return x == 108 && y > 46 && y < 52; }),
                         -1, matte);
  for_each_pixel(petal.grown(-1), [&](int x, int y) { ASSERT_LT(matte(x, y), 0.03); });
  for_each_pixel({0, 0, 98, 120}, [&](int x, int y) { ASSERT_GT(matte(x, y), 0.99); });
}

TEST(CutOut, AStrokeThatSlipsOverTheEdgeChangesNothingBesideIt) {
  // The subject has a pale rim, which lies where the network is unsure.
  const Raster photo = grey_raster([](int x, int) {
    const double subject = x < 97 ? 0.1 : 0.9;
    return x < 100 ? subject : 0.5;
  });
  const Map strokes = map_of(kArea, [](int x, int y) { return std::hypot(x - 106, y - 60) < 9; });
  Map matte = map_of(kArea, [](int x, int) { return x < 100; });
  cutout::open_gaps(photo, strokes, matte);
  cutout::follow_strokes(photo, odds_of_left(kArea), strokes, -1, matte);
  for_each_pixel({0, 0, 100, 120}, [&](int x, int y) { ASSERT_EQ(matte(x, y), 1); });
}

TEST(CutOut, ADabInAFaintVeilLeavesNoOutlineOfTheBrush) {
  const Map dab = map_of(kArea, [](int x, int y) { return std::hypot(x - 106, y - 60) < 5; });
  Map matte = map_of(kArea, [](int x, int) { return x < 100 ? 1 : 0.18; });
  cutout::fade_around(dab, -1, Map(kArea, 1, 0), matte);
  EXPECT_EQ(matte(99, 60), 1);
  EXPECT_LT(matte(111, 60), 0.02);
  EXPECT_NEAR(matte(120, 60), 0.18, 0.005);
  for (int x = 111; x < 120; ++x) {
    EXPECT_NEAR(matte(x, 60), matte(x + 1, 60), 0.07);
  }
}

TEST(CutOut, ADabOverAnEdgeFadesOutOnlyWhereThatIsOutOfFocus) {
  const Map dab = map_of(kArea, [](int x, int y) { return std::hypot(x - 100, y - 60) < 8; });
  const auto beside_it = [&](float out_of_focus) {
    Map matte =
        map_of(kArea, [](int x, int) { return x == 100 ? 0.5F : static_cast<float>(x < 100); });
    cutout::fade_around(dab, 1, Map(kArea, 1, out_of_focus), matte);
    return std::pair(matte(108, 60), matte(118, 60));
  };
  EXPECT_EQ(beside_it(0), std::pair(0.0F, 0.0F));
  EXPECT_GT(beside_it(1).first, 0.8);
  EXPECT_LT(beside_it(1).second, 0.01);
}

TEST(CutOut, ADabTakesAGapWithAnOutlineButNotAShadow) {
  const Rect gap{150, 70, 9, 30};
  const Raster photo = grey_raster([&](int x, int y) {
    return gap.contains(x, y) ? 0.9 : std::min(0.01 * std::hypot(x - 60, y - 60), 0.5);
  });
  const Map dabs = map_of(kArea, [](int x, int y) {
    return std::min(std::hypot(x - 154, y - 78), std::hypot(x - 60, y - 60)) < 2;
  });
  Map matte(kArea, 1, 1);
  cutout::open_gaps(photo, dabs, matte);
  for_each_pixel(kArea, [&](int x, int y) {
    ASSERT_NEAR(matte(x, y), gap.contains(x, y) ? 0 : 1, 0.02) << x << ' ' << y;
  });
}

TEST(CutOut, ADabTakesAtMostItsOwnTileAnywhereInThePhoto) {
  constexpr int kTile = 15;
  const auto tile_of = [](int x, int y) { return std::pair(x / kTile, y / kTile); };
  const Raster photo =
      grey_raster([](int x, int y) { return 0.3 * (x / kTile % 2) + 0.6 * (y / kTile % 2); });
  Random random(1);
  int opened = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const auto across = static_cast<int>(kArea.width * random.unit());
    const auto down = static_cast<int>(kArea.height * random.unit());
    Map matte(kArea, 1, 1);
    cutout::open_gaps(photo, map_of(kArea, [&](int x, int y) { return x == across && y == down; }),
                      matte);
    opened += matte(across, down) < 0.1F ? 1 : 0;
    for_each_pixel(kArea, [&](int x, int y) {
      ASSERT_TRUE(matte(x, y) > 0.85F || tile_of(x, y) == tile_of(across, down)) << trial;
    });
  }
  EXPECT_GT(opened, 5);
}

TEST(CutOut, AGhostGoesAndAHairStays) {
  const Rect ghost{120, 20, 10, 10};
  Map matte = map_of(kArea, [&](int x, int y) {
    const double beside = ghost.contains(x, y) || y == 80 ? 0.3 : 0;
    return x < 100 ? 1 : beside;
  });
  cutout::remove_islands(odds_of_left(kArea), Map(kArea, 1, 0), matte);
  EXPECT_EQ(matte(125, 25), 0);
  EXPECT_NEAR(matte(150, 80), 0.3, 1e-6);
}

TEST(CutOut, UnderTheHairBrushAFaintBlotchGoesAndAsFaintAHairStays) {
  const Rect area{0, 0, 60, 60};
  Map matte = map_of(
      area, [](int x, int y) { return y == 15 || Rect{30, 40, 4, 4}.contains(x, y) ? 0.1F : 0; });
  cutout::remove_veil(Map(area, 1, 1), matte);
  EXPECT_GT(matte(30, 15), 0.09F);
  EXPECT_LT(matte(31, 41), 0.01F);
}

TEST(CutOut, UnderTheHairBrushAWideShadowGoesAndALockStays) {
  const Rect shadow{100, 10, 50, 30};
  const Rect lock{100, 80, 50, 6};
  Map matte = map_of(
      kArea, [&](int x, int y) { return x < 100 || shadow.contains(x, y) || lock.contains(x, y); });
  cutout::remove_wide_finds(odds_of_left(kArea), Map(kArea, 1, 1), matte);
  EXPECT_LT(matte(125, 25), 0.01);
  EXPECT_GT(std::min(matte(125, 83), matte(98, 25)), 0.99);
}

TEST(CutOut, AnEdgeThatIsOutOfFocusStaysSoftAndACrispOneIsHeld) {
  const auto ramp = [](int x, int) { return std::clamp((112.0 - x) / 24, 0.0, 1.0); };
  const auto held = [&](const Raster& photo) {
    Map matte = map_of(kArea, ramp);
    cutout::hold_to_odds(cutout::Focus(photo), odds_of_left(kArea), Map(kArea, 1, 0), matte);
    return matte(96, 60);
  };
  EXPECT_LT(held(grey_raster(ramp)), 0.8);
  EXPECT_GT(held(grey_raster([](int x, int) { return x < 100; })), 0.99);
}

// The matte of a photo whose subject is about its left half.
Map matte_of(const std::function<double(int, int)>& value, const Rect& bounds) {
  const Raster raster = grey_raster(value, bounds);
  const RasterView photo(raster, {1, srgb()});
  return cutout::Edge(photo, odds_of_left(bounds), nullptr, kScrambled)
      .matte(photo, nullptr, bounds);
}

TEST(CutOut, AMatteIsSmoothInABlurAndKeepsItsHairsWhereThePhotoIsSharp) {
  const auto ramp = [](int x, int) { return std::clamp((112.0 - x) / 24, 0.0, 1.0); };
  const auto frayed = [&](int x, int y) { return ramp(x + (y % 4 < 2 ? 4 : -4), y); };
  const auto fraying_on = [&](const Raster& photo) {
    Map matte = map_of(kArea, frayed);
    matte::Slopes slopes{{Map(kArea, 1, 1), Map(kArea, 1, 1), Map(kArea, 1, 1)}, Map(kArea, 1, 1)};
    cutout::soften_like_photo(cutout::Focus(photo), matte, slopes);
    return std::pair(matte(100, 62) - matte(100, 60), slopes.of_colors[0](100, 60));
  };
  const auto [in_blur, slope_in_blur] = fraying_on(grey_raster(ramp));
  EXPECT_LT(in_blur, 0.03);
  EXPECT_LT(slope_in_blur, 0.1);
  const auto [sharp, slope_if_sharp] =
      fraying_on(grey_raster([](int x, int y) { return x < (y % 4 < 2 ? 96 : 104); }));
  EXPECT_GT(sharp, 0.3);
  EXPECT_GT(slope_if_sharp, 0.9);
}

TEST(CutOut, BeforeAPlainWallAHairStaysAndAPaleEarIsSolid) {
  const Rect ear{285, 200, 15, 30};
  Random random(1);
  const Map matte = matte_of(
      [&](int x, int y) {
        const double subject = ear.contains(x, y) ? 0.6 : 0.1;
        const double wall = y == 80 && x < 340 ? 0.45 : 0.8;
        return (x < 300 ? subject : wall) + 0.01 * random.unit();
      },
      {0, 0, 600, 300});
  EXPECT_NEAR(matte(330, 80), 0.5, 0.1);
  EXPECT_GT(matte(294, 215), 0.95);
  for_each_pixel({304, 84, 296, 216}, [&](int x, int y) { ASSERT_EQ(matte(x, y), 0); });
}

TEST(CutOut, AmongTheSubjectsOwnColorsTheOutlineHolds) {
  const Raster photo =
      grey_raster([](int x, int y) { return x < 100 || (x / 9 + y / 9) % 2 == 0 ? 0.1 : 0.8; });
  Map matte =
      map_of(kArea, [](int x, int y) { return x < 100 || Rect{100, 54, 8, 9}.contains(x, y); });
  const cutout::Keying keying =
      cutout::key_on_plain_ground(photo, Map(kArea, 1, 0), matte, kScrambled);
  cutout::hold_to_outline(odds_of_left(kArea), keying.confusion, matte);
  EXPECT_LT(matte(105, 58), 0.01);
  EXPECT_GT(matte(96, 58), 0.99);
}

TEST(CutOut, GrainDoesNotDitherASoftEdge) {
  const Rect bounds{0, 0, 2400, 1600};
  Random random(1);
  const Raster grainy = grey_raster(
      [&](int x, int) {
        return 0.4 + 0.12 * std::clamp((1215.0 - x) / 30, 0.0, 1.0) + 0.1 * random.unit();
      },
      bounds);
  const RasterView photo(grainy, {1, srgb()});
  const Rect column{1200, 400, 1, 400};
  const Map matte = cutout::Edge(photo, odds_of_left({0, 0, 300, 200}), nullptr, kScrambled)
                        .matte(photo, nullptr, column);
  const std::vector<float> values = values_of(matte);
  float jumps = 0;
  for (size_t i = 1; i < values.size(); ++i) {
    jumps += std::abs(values[i] - values[i - 1]) / static_cast<float>(values.size());
  }
  EXPECT_NEAR(mean_of(values), 0.5, 0.25);
  EXPECT_LT(jumps, 0.1);
}

}  // namespace
}  // namespace edgewise::testing
