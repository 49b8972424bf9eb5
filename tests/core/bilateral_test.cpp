// SPDX-License-Identifier: LGPL-3.0-or-later
#include "core/support.h"
#include "reference/abstraction.h"
#include "tools/cartoon/cartoon.h"

namespace edgewise::testing {
namespace {

using bilateral::Settings;

constexpr cartoon::Settings kPaper{{3, 4.25, 4}, 2, 1, 0.98, 2, 8, 1};

Picture smooth(const Picture& input, const Settings& settings, int piece = 1 << 20) {
  const auto filter = [&](const Image& from, Image& to, const Rect& area) {
    bilateral::smooth(from, to, area, settings, kScrambled);
  };
  return in_pieces(input, filter, piece, piece);
}

Picture draw(const Picture& input, const cartoon::Settings& settings, int piece = 1 << 20) {
  const auto filter = [&](const Image& from, Image& to, const Rect& area) {
    cartoon::draw(from, to, area, settings, kScrambled);
  };
  return in_pieces(input, filter, piece, piece);
}

double closeness(const Picture& input, const Settings& s) {
  const Picture lab =
      reference::bilateral(reference::to_lab(input), s.spatial_sigma, s.range_sigma, s.iterations);
  return decibels(smooth(input, s), reference::from_lab(lab, input));
}

using Bilateral = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(On, Bilateral, every_target(), target_name);

TEST_P(Bilateral, SmallSigmaIsTheFormula) {
  check_property([] {
    const int width = any_between(1, 60);
    const Picture input = with_holes(
        patchwork(width, any_between(1, 40), 1 + 2 * any_between(0, 1), any_between(0, 99)));
    RC_ASSERT(closeness(input, {any_between(1, 50) / 10.0, any_between(1, 80) / 2.0,
                                any_between(1, 2)}) >= 70);
  });
}

TEST_P(Bilateral, LargeSigmaIsCloseToTheFormula) {
  for (const Settings& settings : {Settings{5.5, 4}, {8, 10}, {14, 25}}) {
    EXPECT_GE(closeness(patchwork(110, 70, 3), settings), 40);
    EXPECT_GE(closeness(with_holes(patchwork(60, 50, 1)), settings), 40);
  }
}

TEST_P(Bilateral, TheChangeOfMethodDoesNotShow) {
  const Picture input = patchwork(150, 100, 3);
  EXPECT_GE(decibels(smooth(input, {5, 8}), smooth(input, {5.01, 8})), 48);
}

TEST_P(Bilateral, PiecesChangeNothing) {
  const Picture input = with_holes(patchwork(200, 130, 3));
  for (const Settings& settings : {Settings{3, 8, 2}, {9, 8, 2}}) {
    EXPECT_LT(
        largest_difference(smooth(input, settings, 61).values, smooth(input, settings).values),
        1e-5);
  }
}

TEST_P(Bilateral, CartoonIsTheFormula) {
  for (const Picture& input : {patchwork(130, 90, 3), with_holes(patchwork(50, 40, 1))}) {
    EXPECT_GE(decibels(draw(input, kPaper, 61),
                       reference::from_lab(reference::cartoon(reference::to_lab(input)), input)),
              55);
  }
}

TEST_P(Bilateral, CartoonOfTheWholeImageIsThatOfBlocks) {
  const MemoryImage input(patchwork(130, 90, 3));
  for (const int iterations : {0, 1, 4}) {
    cartoon::Settings settings = kPaper;
    settings.colors.iterations = iterations;
    const auto whole = cartoon::draw_whole(input, settings, memory_host());
    EXPECT_GE(decibels(dynamic_cast<MemoryImage&>(*whole).picture, draw(input.picture, settings)),
              55);
  }
}

}  // namespace
}  // namespace edgewise::testing
