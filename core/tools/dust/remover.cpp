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
// Fine marks that cover less of the image than this do not tell the kind of the wide ones.
constexpr double kTellingCover = 5e-4;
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
  const double size = search.size > 0 ? size_in_steps(search.size) : kLargestSize;
  const bool by_shapes = search.size > 0 ? size > kWidestMark : shorter >= kLeastSide;
  const ShapeFinder finder(shape_weights);
  Found found = by_shapes ? search_shapes(image, finder, parallel_for)
                          : search_points(image, search.kind, weights, parallel_for);
  const bool tells_kind = static_cast<double>(std::ranges::max(found.sure)) >
                          kTellingCover * static_cast<double>(image.bounds().pixels());
  Search settled = search;
  if (tells_kind && !search.kind && !search.takes_both) {
    settled.kind = prevailing(found);
    settled.takes_both = !settled.kind;
  }
  const Scores hints = std::move(found.hints);
  levels_.push_back({1, joined(std::move(found), settled)});
  const Overview overview(image, parallel_for);
  spare_picture(image, levels_[0].scores, by_shapes, overview, 1, parallel_for);
  const bool has_dust = is_dusty(levels_[0].scores);
  if (by_shapes && search.size > 0) {
    forget_wider_than(size, levels_[0].scores);
  }
  widest_ = by_shapes ? ShapeFinder::kWidest : kWidestMark;
  for (int factor = 2; by_shapes && factor * kWidestMark <= size &&
                       (search.size > 0 || 2 * shorter >= factor * kLeastSide);
       factor *= 2) {
    const Raster own =
        factor == overview.reduction ? Raster() : read_reduced(image, factor, parallel_for);
    const Raster& small = factor == overview.reduction ? overview.pixels : own;
    const RasterView view(small, image.format());
    Scores scores = joined(search_points(view, settled.kind, weights, parallel_for), settled);
    doubt_crowds(scores, factor, levels_[0].scores);
    // A picture has many straight lines, so this is only for a sheet with dust all over it.
    if (has_dust && factor == 2) {
      add_scratches(small, hints, levels_[0].scores);
    }
    bool may_be_wider = true;
    if (search.size > 0) {
      forget_straight_lines(scores);
      spare_picture(view, scores, true, overview, factor, parallel_for);
    } else {
      may_be_wider = keep_plain_specks(view, scores, factor, levels_[0].scores, has_dust, overview,
                                       parallel_for);
    }
    levels_.push_back({factor, std::move(scores)});
    widest_ = factor * kWidestMark;
    if (!may_be_wider) {
      break;
    }
  }
  add_streaks(image, search.kind, levels_[0].scores, parallel_for);
  for (const Level& level : levels_) {
    highest_ = std::max(highest_, highest_in(level.scores, level.scores.area()));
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
      Block block(input, tile, fill_reach(widest_), kSerial);
      Raster pixels;
      block.read(pixels.color, pixels.weight);
      const ColorPlanes result =
          filled(pixels, marks_in(block.known(), settings.sensitivity), widest_, tile);
      block.write({.color = result, .weight = pixels.weight, .amount = own.data()}, output);
    }
  });
}

}  // namespace edgewise::dust
