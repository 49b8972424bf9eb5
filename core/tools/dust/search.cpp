// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/search.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/maps/maps.h"

namespace edgewise::dust {
namespace {

constexpr int kTileSide = 640;  // pixels
constexpr int kMarkReach = 3;   // pixels; a score is of the mark within this distance
// Each mark gets this many pixels of no chance, since one pixel alone proves little.
constexpr float kEmptyWeight = 0.5F;
constexpr float kShapesDoubt = 1.5F;  // a power; the shape finder was trained on much dust
// A kind with less than this share of the other's sure pixels is picture, unless it has the second
// share of the other's sure specks, in this share of a grid's cells. A long scratch has many
// pixels.
constexpr float kLesserKind = 0.3F;
constexpr float kLesserSpecks = 0.15F;
constexpr float kLeastSpreadOfKind = 0.5F;
constexpr int kGridCells = 6;  // along each side

// A mark is as sure as the sure part of it. So its faint rim goes with it, and never alone.
class Sureness {
 public:
  void add(float chance) {
    sum_ += chance * chance * chance;
    total_ += chance * chance;
  }

  [[nodiscard]] float value() const { return sum_ / total_; }

 private:
  float sum_ = 0;
  float total_ = kEmptyWeight;
};

// Gives the number of sure pixels.
int64_t score_marks(const Map& chances, const Rect& tile, Scores& scores) {
  int64_t sure = 0;
  for_each_pixel(tile, [&](int x, int y) {
    if (chances(x, y) < kMember) {
      return;
    }
    Sureness sureness;
    for_each_pixel(Rect{x, y, 1, 1}.grown(kMarkReach),
                   [&](int i, int j) { sureness.add(chances(i, j)); });
    scores(x, y) = as_score(sureness.value());
    sure += scores(x, y) >= as_score(kSureScore) ? 1 : 0;
  });
  return sure;
}

std::vector<Rect> tiles_of(const Rect& bounds) {
  const auto side = [](int length) {
    return round_up(divide_up(length, divide_up(length, kTileSide)), ShapeFinder::kStep);
  };
  return split(bounds, side(bounds.width), side(bounds.height));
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

}  // namespace

Found search_points(const Image& image, std::optional<Polarity> kind,
                    std::span<const float> weights, const ParallelFor& parallel_for) {
  const Rect& bounds = image.bounds();
  Found found{{Scores(bounds, 1, 0), Scores(bounds, 1, 0)}};
  const std::vector<Rect> tiles = tiles_of(bounds);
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
  return found;
}

Found search_shapes(const Image& image, std::span<const int16_t> weights,
                    const ParallelFor& parallel_for) {
  const ShapeFinder finder(weights);
  const Rect& bounds = image.bounds();
  Found found{{Scores(bounds, 1, 0), Scores(bounds, 1, 0)}};
  found.hints = Scores(reduced(bounds, 2), 1, 0);
  const std::vector<Rect> tiles = tiles_of(bounds);
  parallel_for(static_cast<int>(tiles.size()),
               [&](int t) { finder.find(image, tiles[t], found.scores, found.hints); });
  parallel_for(2, [&](int i) {
    Scores& scores = found.scores[i];
    for (const Mark& mark : marks_of(scores, 1)) {
      Sureness sureness;
      for (const auto& [x, y] : mark.pixels) {
        sureness.add(static_cast<float>(scores(x, y)) / 255);
      }
      const float score = std::pow(sureness.value(), kShapesDoubt);
      for (const auto& [x, y] : mark.pixels) {
        scores(x, y) = as_score(score);
      }
      found.sure[i] += score >= kSureScore ? std::ssize(mark.pixels) : 0;
    }
  });
  return found;
}

std::vector<Mark> sure_specks(const Scores& scores) {
  std::vector<Mark> marks = marks_of(scores, as_score(kSureScore));
  std::erase_if(marks, [](const Mark& mark) { return mark.is_line(); });
  return marks;
}

float spread_of(std::span<const Mark> marks, const Rect& area) {
  Map cells({0, 0, kGridCells, kGridCells}, 1, 0);
  for (const Mark& mark : marks) {
    cells(mark.pixels[0].first * kGridCells / area.width,
          mark.pixels[0].second * kGridCells / area.height) = 1;
  }
  return mean_of(values_of(cells));
}

bool is_dusty(const Scores& scores) {
  return spread_of(sure_specks(scores), scores.area()) >= kLeastSpreadOfKind;
}

Search with_kind_settled(Search search, const Found& found) {
  // Marks that cover less of the image than this do not tell the kind of any others.
  constexpr double kTellingCover = 5e-4;
  const bool tells_kind = static_cast<double>(std::ranges::max(found.sure)) >
                          kTellingCover * static_cast<double>(found.scores[0].area().pixels());
  if (tells_kind && !search.kind && !search.takes_both) {
    search.kind = prevailing(found);
    search.takes_both = !search.kind;
  }
  return search;
}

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

}  // namespace edgewise::dust
