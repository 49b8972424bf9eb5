// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/remover.h"

#include <cmath>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"
#include "ops/streaks/streaks.h"
#include "tools/dust/scratches.h"
#include "tools/dust/sifting.h"

namespace edgewise::dust {
namespace {

constexpr int kFillTileSide = 256;
// Shapes are sought only where there are this many pixels along the shorter side. In a smaller
// image, an eye or a tooth is as small as a flake, and the classifier does better.
constexpr int kLeastSide = 1400;

uint8_t highest_in(const Scores& scores, const Rect area) {
  uint8_t highest = 0;
  for (int y = area.y; y < area.bottom(); ++y) {
    for (const uint8_t score : std::span(scores.at(area.x, y), area.width)) {
      highest = std::max(highest, score);
    }
  }
  return highest;
}

// From the pieces that were found, even those that seemed to be picture, and from the hints.
void add_scratches(const Raster& halved, const Scores& hints, Scores& scores) {
  Scores traced(halved.area(), 1, 0);
  trace_scratches(marks_of(scores, as_score(kDoubted * kUsualScore)), 2,
                  halved.color[halved.color.count / 2], as_score(kSureScore), traced);
  trace_scratches(marks_of(hints, 1), 1, halved.color[halved.color.count / 2], as_score(kSureScore),
                  traced);
  for (const Mark& scratch : marks_of(traced, 1)) {
    for (const Point& at : scratch.pixels) {
      for_each_pixel(
          under({at.first, at.second, 1, 1}, 2).within(scores.area()),
          [&](int x, int y) { scores(x, y) = std::max(scores(x, y), as_score(kSureScore)); });
    }
  }
}

// They are no dust, so the kind that prevails says nothing about them.
void add_streaks(const Image& image, std::optional<Polarity> kind, Scores& scores,
                 const ParallelFor& parallel_for) {
  for (const auto& [area, is_light] : find_streaks(image, parallel_for)) {
    if (!kind || (kind == Polarity::kLight) == is_light) {
      for_each_pixel(area, [&](int x, int y) { scores(x, y) = as_score(1); });
    }
  }
}

uint8_t least_score(float sensitivity) {
  return as_score(sensitivity < 0.5F ? std::lerp(0.9F, kUsualScore, 2 * sensitivity)
                                     : std::lerp(kUsualScore, 0.04F, 2 * sensitivity - 1));
}

}  // namespace

Remover::Remover(const Image& image, const Search& search, const ParallelFor& parallel_for,
                 std::span<const float> weights, std::span<const int16_t> shape_weights) {
  const int shorter = std::min(image.bounds().width, image.bounds().height);
  const bool by_shapes = search.size > 0 ? search.size > kWidestMark : shorter >= kLeastSide;
  Found found = by_shapes ? search_shapes(image, shape_weights, parallel_for)
                          : search_points(image, search.kind, weights, parallel_for);
  const Search settled = with_kind_settled(search, found);
  const Scores hints = std::move(found.hints);
  levels_.push_back({1, joined(std::move(found), settled)});
  const Overview overview(image, parallel_for);
  spare_picture(image, levels_[0].scores, by_shapes, overview, 1, parallel_for);
  if (by_shapes) {
    add_wide_marks(image, settled, hints, overview, weights, parallel_for);
  }
  add_streaks(image, search.kind, levels_[0].scores, parallel_for);
  for (const Level& level : levels_) {
    highest_ = std::max(highest_, highest_in(level.scores, level.scores.area()));
  }
}

// From copies that are halved again and again, up to the size, or while there are any.
void Remover::add_wide_marks(const Image& image, const Search& search, const Scores& hints,
                             const Overview& overview, std::span<const float> weights,
                             const ParallelFor& parallel_for) {
  const bool has_dust = is_dusty(levels_[0].scores);
  const bool is_measured = search.size == 0;
  const int shorter = std::min(image.bounds().width, image.bounds().height);
  const double size = is_measured ? std::min(kLargestSize, 2 * shorter / kLeastSide * kWidestMark)
                                  : size_in_steps(search.size);
  if (!is_measured) {
    forget_wider_than(size, levels_[0].scores);
  }
  bool may_be_wider = true;
  for (int factor = 2; may_be_wider && factor * kWidestMark <= size; factor *= 2) {
    const Raster own =
        factor == overview.reduction ? Raster() : read_reduced(image, factor, parallel_for);
    const Raster& small = factor == overview.reduction ? overview.pixels : own;
    const RasterView view(small, image.format());
    Scores& fine = levels_[0].scores;
    Scores scores = joined(search_points(view, search.kind, weights, parallel_for), search);
    doubt_crowds(scores, factor, fine);
    // A picture has many straight lines, so this is only for a sheet with dust all over it.
    if (has_dust && factor == 2) {
      add_scratches(small, hints, fine);
    }
    if (is_measured) {
      may_be_wider =
          keep_plain_specks(view, scores, factor, fine, has_dust, overview, parallel_for);
    } else {
      forget_straight_lines(scores);
      spare_picture(view, scores, true, overview, factor, parallel_for);
    }
    levels_.push_back({factor, std::move(scores)});
  }
}

bool Remover::found_nothing(float sensitivity) const { return highest_ < least_score(sensitivity); }

// Each mark grows by a pixel of its level, for its soft rim.
Map Remover::marks_in(const Rect& area, float sensitivity) const {
  constexpr int kRunLength = 64;  // pixels; most runs have no mark
  Map marks(area, 1, 0);
  const uint8_t least = least_score(sensitivity);
  for (const Level& level : levels_) {
    const int factor = level.factor;
    const Rect near = over(area, factor).grown(1).within(level.scores.area());
    for (int y = near.y; y < near.bottom(); ++y) {
      for (int left = near.x; left < near.right(); left += kRunLength) {
        const Rect run = Rect{left, y, kRunLength, 1}.within(near);
        for_each_pixel(highest_in(level.scores, run) >= least ? run : Rect(), [&](int x, int) {
          if (level.scores(x, y) >= least) {
            for_each_pixel(under(Rect{x, y, 1, 1}.grown(1), factor).within(area),
                           [&](int i, int j) { marks(i, j) = 1; });
          }
        });
      }
    }
  }
  return marks;
}

void Remover::run(const Image& input, Image& output, const Rect& area, const Settings& settings,
                  const ParallelFor& parallel_for) const {
  for_each_tile(area, kFillTileSide, kFillTileSide, parallel_for, [&](const Rect& tile) {
    const std::array own{marks_in(tile, settings.sensitivity)};
    if (settings.shows_mask) {
      write_opaque(own, tile, output);
    } else if (is_blank(own[0])) {
      copy_pixels(input, output, tile, kSerial);
    } else {
      const int widest = levels_.back().factor * kWidestMark;
      Block block(input, tile, fill_reach(widest), kSerial);
      Raster pixels;
      block.read(pixels.color, pixels.weight);
      const ColorPlanes result =
          filled(pixels, marks_in(block.known(), settings.sensitivity), widest, tile);
      block.write({.color = result, .weight = pixels.weight, .amount = own.data()}, output);
    }
  });
}

}  // namespace edgewise::dust
