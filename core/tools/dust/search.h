// SPDX-License-Identifier: LGPL-3.0-or-later
// Scores all of an image for light and for dark marks, and tells which kind is its dust.
#pragma once

#include <optional>

#include "tools/dust/classifier.h"
#include "tools/dust/shapes.h"

namespace edgewise::dust {

inline constexpr float kUsualScore = 0.45F;  // the least, at the usual sensitivity
inline constexpr float kSureScore = 0.7F;

inline uint8_t as_score(float chance) {
  return static_cast<uint8_t>(std::clamp(255 * chance, 1.0F, 255.0F));
}

struct Search {
  double size = 0;               // the width of the largest marks in pixels, or 0 to measure it
  std::optional<Polarity> kind;  // with none, whichever the image has
  bool takes_both = false;       // with none, even if one kind is rare
};

struct Found {
  std::array<Scores, 2> scores;  // for each polarity
  std::array<int64_t, 2> sure{};
  Scores hints = {};  // NOLINT(*-member-init): only the shape finder gives them
};

// By the classifier.
Found search_points(const Image& image, std::optional<Polarity> kind,
                    std::span<const float> weights, const ParallelFor& parallel_for);

// Each mark gets one score.
Found search_shapes(const Image& image, std::span<const int16_t> weights,
                    const ParallelFor& parallel_for);

std::vector<Mark> sure_specks(const Scores& scores);

// The share of a grid's cells that hold some.
float spread_of(std::span<const Mark> marks, const Rect& area);

// Whether sure specks lie all over it.
bool is_dusty(const Scores& scores);

// So that a search of a reduced copy looks for the same kind.
Search with_kind_settled(Search search, const Found& found);

// With no kind given, it takes the one that prevails.
Scores joined(Found found, const Search& search);

}  // namespace edgewise::dust
