// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/sifting.h"

#include "ops/labelling/pixel_sets.h"
#include "ops/resample/reduce.h"
#include "tools/dust/writing.h"

namespace edgewise::dust {
namespace {

constexpr int kOverviewSide = 700;    // pixels along the shorter side, at least
constexpr float kLeastSpread = 0.7F;  // of a grid's cells, for wide specks

void doubt(std::span<const Mark> marks, Scores& scores) {
  for (const Mark& mark : marks) {
    for (const auto& [x, y] : mark.is_picture ? std::span(mark.pixels) : std::span<const Point>()) {
      scores(x, y) = as_score(kDoubted * static_cast<float>(scores(x, y)) / 255);
    }
  }
}

// In pixels of the map, less the rim that is marked with it.
double width_of(const Mark& mark) {
  constexpr double kRim = 2;
  return mark.is_line() || mark.is_curled() ? 1 : mark.length / mark.elongation - kRim;
}

void forget_if(Scores& scores, const auto& holds) {
  for (const Mark& mark : marks_of(scores, 1)) {
    for (const auto& [x, y] : holds(mark) ? std::span(mark.pixels) : std::span<const Point>()) {
      scores(x, y) = 0;
    }
  }
}

}  // namespace

Overview::Overview(const Image& image, const ParallelFor& parallel_for)
    : reduction(std::max(1, std::min(image.bounds().width, image.bounds().height) / kOverviewSide)),
      pixels(read_reduced(image, reduction, parallel_for)) {}

void spare_picture(const Image& image, Scores& scores, bool are_shapes, const Overview& overview,
                   int factor, const ParallelFor& parallel_for) {
  const Map& brightness = overview.brightness();
  const double scale = static_cast<double>(overview.reduction) / factor;
  std::vector<Mark> marks = marks_of(scores, as_score(kUsualScore));
  find_whiskers(marks, scores.area());
  find_pieces(marks, image, scores, as_score(kUsualScore), parallel_for);
  if (are_shapes) {  // the classifier has its own rule for writing, and takes nothing soft or large
    find_full_stops(marks, image, scores, as_score(kUsualScore), parallel_for);
    find_large_details(marks, brightness, scale);
    find_ruled_lines(marks);
  }
  find_crowds(marks, scores.area());
  find_catchlights(marks, brightness, scale);
  find_clutter(marks, brightness, scale);
  doubt(marks, scores);
}

void forget_wider_than(double size, Scores& scores) {
  forget_if(scores, [&](const Mark& mark) { return width_of(mark) > size; });
}

void forget_straight_lines(Scores& scores) {
  forget_if(scores, [](const Mark& mark) { return mark.is_line() && !mark.is_curled(); });
}

void doubt_crowds(Scores& coarse, int factor, Scores& fine) {
  std::vector<Mark> marks = marks_of(coarse, as_score(kUsualScore));
  find_crowds(marks, coarse.area());
  doubt(marks, coarse);
  for (const Mark& mark : marks) {
    const Rect box = under(labelling::box_of(mark.pixels).grown(1), factor).within(fine.area());
    for_each_pixel(mark.is_picture ? box : Rect(),
                   [&](int x, int y) { fine(x, y) = std::min(fine(x, y), as_score(kDoubted)); });
  }
}

bool keep_plain_specks(const Image& image, Scores& coarse, int factor, const Scores& fine,
                       bool has_dust, const Overview& overview, const ParallelFor& parallel_for) {
  constexpr float kWhollyKnown = 0.6F;  // the rest is the coarser copy's wider rim
  const double scale = static_cast<double>(overview.reduction) / factor;
  const auto is_wide = [](const Mark& mark) {
    return mark.length / mark.elongation > kWidestMark / 2.0;
  };
  std::vector<Mark> specks = marks_of(coarse, as_score(kUsualScore));
  std::erase_if(specks, std::mem_fn(&Mark::is_line));
  const auto is_sure = [&](const Mark& mark) {
    return std::ranges::any_of(
        mark.pixels, [&](Point at) { return coarse(at.first, at.second) >= as_score(kSureScore); });
  };
  std::vector<Mark> wide;
  std::ranges::copy_if(specks, std::back_inserter(wide),
                       [&](const Mark& mark) { return is_wide(mark) && is_sure(mark); });
  const bool are_all_over = spread_of(wide, coarse.area()) >= kLeastSpread;
  find_catchlights(specks, overview.brightness(), scale);
  std::erase_if(specks, [&](const Mark& mark) {
    const auto known = static_cast<float>(std::ranges::count_if(mark.pixels, [&](Point at) {
      return fine(factor * at.first, factor * at.second) >= as_score(kUsualScore);
    }));
    const bool is_plain = known < kWhollyKnown * static_cast<float>(mark.pixels.size()) &&
                          (has_dust || known > 0) && is_sure(mark) &&
                          lies_on_calm_ground(mark, overview.brightness(), scale);
    return !is_plain && !(are_all_over && is_wide(mark));
  });
  find_full_stops(specks, image, coarse, as_score(kUsualScore), parallel_for);
  Scores kept(coarse.area(), 1, 0);
  for (const Mark& speck : specks) {
    for (const auto& [x, y] : speck.pixels) {
      kept(x, y) = coarse(x, y);
    }
  }
  doubt(specks, kept);
  coarse = std::move(kept);
  return are_all_over;
}

}  // namespace edgewise::dust
