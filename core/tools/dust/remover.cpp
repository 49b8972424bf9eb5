// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/remover.h"

#include <cmath>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/pyramid/pyramid.h"
#include "ops/resample/reduce.h"
#include "ops/streaks/streaks.h"
#include "tools/dust/lone_lines.h"
#include "tools/dust/scratches.h"

namespace edgewise::dust {
namespace {

constexpr int kTileSide = 640;  // pixels, for the search
constexpr int kFillTileSide = 256;
constexpr int kMarkReach = 3;  // pixels; a score is of the mark within this distance
// Each mark gets this many pixels of no chance, since one pixel alone proves little.
constexpr float kEmptyWeight = 0.5F;
constexpr float kUsualScore = 0.45F;  // the least, at the usual sensitivity
constexpr float kSureScore = 0.7F;
// A kind with less than this share of the other's sure pixels is picture, unless it has the second
// share of the other's sure specks, in this share of a grid's cells. A long scratch has many
// pixels.
constexpr float kLesserKind = 0.3F;
constexpr float kLesserSpecks = 0.15F;
constexpr float kLeastSpreadOfKind = 0.5F;
// The same among the scouts, which are one tile in so many, of an image with enough tiles.
constexpr float kDoubtlessKind = 0.02F;
constexpr int kTilesPerScout = 4;
constexpr int kLeastTilesForScouts = 12;
// Fine marks that cover less of the image than this do not tell the kind of the wide ones.
constexpr double kTellingCover = 5e-4;
// A reduced copy is searched only while it has this many pixels along its shorter side. In a
// smaller one, an eye or a button is as small as a speck.
constexpr int kLeastSide = 700;
// And only if this share of its sure marks is new, and those lie in this share of a grid's cells.
constexpr float kLeastNew = 0.25F;
constexpr float kMostKnown = 0.25F;  // the share of a new mark that the finer copy may have found
constexpr int kGridCells = 6;        // along each side
constexpr float kLeastSpread = 0.7F;
// Of the score of a mark that seems to be picture. A high sensitivity still takes it.
constexpr float kDoubted = 0.3F;
constexpr int kOverviewSide = 700;  // pixels along the shorter side, at least

uint8_t as_score(float chance) {
  return static_cast<uint8_t>(std::clamp(255 * chance, 1.0F, 255.0F));
}

uint8_t highest_in(const Scores& scores, const Rect area) {
  uint8_t highest = 0;
  for (int y = area.y; y < area.bottom(); ++y) {
    for (const uint8_t score : std::span(scores.at(area.x, y), area.width)) {
      highest = std::max(highest, score);
    }
  }
  return highest;
}

// A mark is as sure as the sure part of it. So its faint rim goes with it, and never alone.
// Gives the number of sure pixels.
int64_t score_marks(const Map& chances, const Rect& tile, Scores& scores) {
  int64_t sure = 0;
  for_each_pixel(tile, [&](int x, int y) {
    if (chances(x, y) < kMember) {
      return;
    }
    float sum = 0;
    float total = kEmptyWeight;
    for_each_pixel(Rect{x, y, 1, 1}.grown(kMarkReach), [&](int i, int j) {
      const float chance = chances(i, j);
      sum += chance * chance * chance;
      total += chance * chance;
    });
    scores(x, y) = as_score(sum / total);
    sure += scores(x, y) >= as_score(kSureScore) ? 1 : 0;
  });
  return sure;
}

struct Found {
  std::array<Scores, 2> scores;  // for each polarity
  std::array<int64_t, 2> sure{};
};

void search_tiles(const Image& image, std::span<const Rect> tiles, std::optional<Polarity> kind,
                  std::span<const float> weights, const ParallelFor& parallel_for, Found& found) {
  std::vector<std::array<int64_t, 2>> sure(tiles.size());
  parallel_for(static_cast<int>(tiles.size()), [&](int t) {
    const Rect area = tiles[t].grown(kMarkReach);
    const Raster pixels = read_area(image, area.grown(kClassifierReach).within(image.bounds()));
    for (const Polarity polarity : {Polarity::kLight, Polarity::kDark}) {
      if (const auto i = static_cast<int>(polarity); kind.value_or(polarity) == polarity) {
        sure[t][i] =
            score_marks(chance_of_dust(pixels, polarity, area, weights), tiles[t], found.scores[i]);
      }
    }
  });
  for (const auto& [light, dark] : sure) {
    found.sure[0] += light;
    found.sure[1] += dark;
  }
}

// Some tiles from all over the image go first. If they leave no doubt of the kind, the rest is
// searched for that alone.
Found search_image(const Image& image, const Search& search, std::span<const float> weights,
                   const ParallelFor& parallel_for) {
  std::optional<Polarity> kind = search.kind;
  const Rect& bounds = image.bounds();
  Found found{{Scores(bounds, 1, 0), Scores(bounds, 1, 0)}};
  const auto side = [](int length) { return divide_up(length, divide_up(length, kTileSide)); };
  std::vector<Rect> tiles = split(bounds, side(bounds.width), side(bounds.height));
  const auto rest = std::ranges::stable_partition(tiles, [&](const Rect& tile) {
    return !kind && !search.takes_both && std::ssize(tiles) >= kLeastTilesForScouts &&
           (tile.x / side(bounds.width) + 2 * (tile.y / side(bounds.height))) % kTilesPerScout == 0;
  });
  search_tiles(image, {tiles.begin(), rest.begin()}, kind, weights, parallel_for, found);
  const auto [fewer, more] = std::ranges::minmax(found.sure);
  if (static_cast<float>(fewer) < kDoubtlessKind * static_cast<float>(more) &&
      static_cast<double>(kTilesPerScout * more) >
          kTellingCover * static_cast<double>(bounds.pixels())) {
    kind = found.sure[0] == more ? Polarity::kLight : Polarity::kDark;
  }
  search_tiles(image, rest, kind, weights, parallel_for, found);
  return found;
}

std::vector<Mark> sure_specks(const Scores& scores) {
  std::vector<Mark> marks = marks_of(scores, as_score(kSureScore));
  std::erase_if(marks, [](const Mark& mark) { return mark.is_line(); });
  return marks;
}

// The share of a grid's cells that hold some.
float spread_of(std::span<const Mark> marks, const Rect& area) {
  Map cells({0, 0, kGridCells, kGridCells}, 1, 0);
  for (const Mark& mark : marks) {
    cells(mark.pixels[0].first * kGridCells / area.width,
          mark.pixels[0].second * kGridCells / area.height) = 1;
  }
  return mean_of(values_of(cells));
}

bool is_dust_too(const Scores& lesser, const Scores& greater) {
  const std::vector<Mark> specks = sure_specks(lesser);
  return spread_of(specks, lesser.area()) >= kLeastSpreadOfKind &&
         static_cast<float>(specks.size()) >=
             kLesserSpecks * static_cast<float>(sure_specks(greater).size());
}

// The one kind that prevails, or none if both are there.
std::optional<Polarity> prevailing(const Found& found) {
  const auto [fewer, more] = std::ranges::minmax(found.sure);
  const int greater = found.sure[0] == more ? 0 : 1;
  if (static_cast<float>(fewer) >= kLesserKind * static_cast<float>(more) ||
      (fewer > 0 && is_dust_too(found.scores[1 - greater], found.scores[greater]))) {
    return std::nullopt;
  }
  return static_cast<Polarity>(greater);
}

// With no kind given, it takes the one that prevails.
Scores joined(Found found, const Search& search) {
  const std::optional<Polarity> kind =
      search.kind || search.takes_both ? search.kind : prevailing(found);
  if (kind) {
    return std::move(found.scores[static_cast<int>(*kind)]);
  }
  for_each_pixel(found.scores[0].area(), [&](int x, int y) {
    found.scores[0](x, y) = std::max(found.scores[0](x, y), found.scores[1](x, y));
  });
  return std::move(found.scores[0]);
}

void spare_picture(const Image& image, Scores& scores, const Map& brightness, double scale,
                   const ParallelFor& parallel_for) {
  std::vector<Mark> marks = marks_of(scores, as_score(kUsualScore));
  find_whiskers(marks, scores.area());
  find_pieces(marks, image, scores, as_score(kUsualScore), parallel_for);
  find_crowds(marks, scores.area());
  find_catchlights(marks, brightness, scale);
  find_clutter(marks, brightness, scale);
  for (const Mark& mark : marks) {
    for (const auto& [x, y] : mark.is_picture ? std::span(mark.pixels) : std::span<const Point>()) {
      scores(x, y) = as_score(kDoubted * static_cast<float>(scores(x, y)) / 255);
    }
  }
}

// Whether a reduced copy shows specks, all over the sheet, that were too wide for the finer
// one. Lines do not count, since a lawn is full of them.
bool shows_wider_marks(const Scores& coarse, const Scores& fine) {
  std::vector<Mark> specks;
  int64_t sure = 0;
  int64_t fresh = 0;
  for (const Mark& mark : marks_of(coarse, as_score(kSureScore))) {
    const auto size = std::ssize(mark.pixels);
    const auto known = std::ranges::count_if(
        mark.pixels, [&](Point at) { return fine(2 * at.first, 2 * at.second) > 0; });
    sure += size;
    fresh += size - known;
    if (!mark.is_line() && static_cast<float>(known) < kMostKnown * static_cast<float>(size)) {
      specks.push_back(mark);
    }
  }
  return static_cast<float>(fresh) > kLeastNew * static_cast<float>(sure) &&
         spread_of(specks, coarse.area()) >= kLeastSpread;
}

// Those of which the finer copy has found only a part. Filling that would leave a square.
Scores begun_specks(const Scores& coarse, const Scores& fine) {
  constexpr float kWhollyKnown = 0.6F;  // the rest is the coarser copy's wider rim
  Scores begun(coarse.area(), 1, 0);
  for (const Mark& mark : marks_of(coarse, as_score(kSureScore))) {
    uint8_t highest = 0;
    float known = 0;
    for (const auto& [x, y] : mark.pixels) {
      highest = std::max(highest, fine(2 * x, 2 * y));
      known += fine(2 * x, 2 * y) >= as_score(kUsualScore) ? 1 : 0;
    }
    if (!mark.is_line() && known > 0 &&
        known < kWhollyKnown * static_cast<float>(mark.pixels.size())) {
      for (const auto& [x, y] : mark.pixels) {
        begun(x, y) = std::min(coarse(x, y), highest);
      }
    }
  }
  return begun;
}

// Fibres and scratches that were too wide for the finer copy. A picture has many such lines, so
// this is only for a sheet with dust all over it.
void add_wide_lines(const Scores& coarse, const Map& brightness, double scale, Scores& kept) {
  for (const Mark& mark : marks_of(coarse, as_score(kSureScore))) {
    if (is_fibre_or_scratch(mark, brightness, scale)) {
      for (const auto& [x, y] : mark.pixels) {
        kept(x, y) = coarse(x, y);
      }
    }
  }
}

// From the pieces that the full copy and the halved one show, even those that seemed to be picture.
void add_scratches(const Scores& full, const Scores& halved, const Raster& small, Scores& kept) {
  for (const auto& [scores, scale] : {std::pair{&halved, 1}, {&full, 2}}) {
    trace_scratches(marks_of(*scores, as_score(kDoubted * kUsualScore)), scale,
                    small.color[small.color.count / 2], as_score(kSureScore), kept);
  }
}

void add_lines(const Raster& small, const Scores& full, std::optional<Polarity> kind, Scores& kept,
               const ParallelFor& parallel_for) {
  const Map grey = map_of(small.area(), [&](int x, int y) { return luma_at(small.color, x, y); });
  const Map dust = map_of(small.area(), [&](int x, int y) {
    return std::max(full(2 * x, 2 * y), kept(x, y)) >= as_score(kUsualScore);
  });
  for (const Polarity polarity : {Polarity::kLight, Polarity::kDark}) {
    if (kind.value_or(polarity) == polarity) {
      const uint8_t score = as_score(kSureScore);
      trace_scratches(add_lone_lines(grey, dust, polarity, score, kept, parallel_for), 1, grey,
                      score, kept);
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
                 std::span<const float> weights) {
  Found found = search_image(image, search, weights, parallel_for);
  const bool tells_kind = static_cast<double>(std::ranges::max(found.sure)) >
                          kTellingCover * static_cast<double>(image.bounds().pixels());
  Search settled = search;
  if (tells_kind && !search.kind && !search.takes_both) {
    settled.kind = prevailing(found);
    settled.takes_both = !settled.kind;
  }
  levels_.push_back({1, joined(std::move(found), settled)});
  const int shorter = std::min(image.bounds().width, image.bounds().height);
  const int reduction = std::max(1, shorter / kOverviewSide);
  const Raster overview = read_reduced(image, reduction, parallel_for);
  const Map& brightness = overview.color[overview.color.count / 2];
  spare_picture(image, levels_[0].scores, brightness, reduction, parallel_for);
  const bool is_dusty =
      spread_of(sure_specks(levels_[0].scores), image.bounds()) >= kLeastSpreadOfKind;
  for (int factor = 2; factor * kWidestMark <= kLargestSize; factor *= 2) {
    if (search.size > 0 ? 2 * search.size <= factor * kWidestMark : shorter < factor * kLeastSide) {
      break;
    }
    const Raster small = read_reduced(image, factor, parallel_for);
    const RasterView view(small, image.format());
    Scores scores = joined(search_image(view, settled, weights, parallel_for), settled);
    spare_picture(view, scores, brightness, static_cast<double>(reduction) / factor, parallel_for);
    const bool is_last = search.size == 0 && !shows_wider_marks(scores, levels_.back().scores);
    Scores kept = is_last ? begun_specks(scores, levels_.back().scores) : scores.copy();
    if (is_dusty && is_last) {
      add_wide_lines(scores, brightness, static_cast<double>(reduction) / factor, kept);
    }
    if (is_dusty && factor == 2) {
      add_scratches(levels_[0].scores, scores, small, kept);
      add_lines(small, levels_[0].scores, settled.kind, kept, parallel_for);
    }
    levels_.push_back({factor, std::move(kept)});
    if (is_last) {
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
  const int width = kWidestMark * levels_.back().factor;
  for_each_tile(area, kFillTileSide, kFillTileSide, parallel_for, [&](const Rect& tile) {
    const std::array own{marks_in(tile, settings.sensitivity)};
    if (settings.shows_mask) {
      write_opaque(own, tile, output);
    } else if (is_blank(own[0])) {
      copy_pixels(input, output, tile, kSerial);
    } else {
      Block block(input, tile, fill_reach(width), kSerial);
      Raster pixels;
      block.read(pixels.color, pixels.weight);
      const ColorPlanes result =
          filled(pixels, marks_in(block.known(), settings.sensitivity), width, tile);
      block.write({.color = result, .weight = pixels.weight, .amount = own.data()}, output);
    }
  });
}

}  // namespace edgewise::dust
