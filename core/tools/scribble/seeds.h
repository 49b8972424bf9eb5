// SPDX-License-Identifier: LGPL-3.0-or-later
// What the user's strokes say.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "ops/labelling/labels.h"

namespace edgewise::scribble {

inline constexpr Label kUnmarked = -1;
inline constexpr Label kBackground = 0;
inline constexpr Label kObject = 1;

// A label for each marked pixel of a raster. If there are marks, but none of the background, and
// `guesses_background` is set, the far parts of the border stand in.
struct Seeds {
  Labels labels;
  int count = 2;
  bool guesses_background = true;
};

// A cell takes the label of any of its marked pixels.
Labels halved_marks(const Labels& labels);

// Light strokes mark the object and dark ones the background. Mid-grey and transparency mark
// nothing, so a layer without alpha works too.
Labels read_marks(const Image& strokes, const Rect& area);

// The same for a reduced copy. A cell takes the label of any of its marked pixels.
Labels read_reduced_marks(const Image& strokes, int factor, const ParallelFor& parallel_for);

// Throws if nothing marks the object.
Seeds read_object_seeds(const Image& strokes, int factor, const ParallelFor& parallel_for);

// Takes a mask's every pixel as marked. Throws if it is empty.
Seeds read_mask_seeds(const Image& mask, int factor, const ParallelFor& parallel_for);

using Color = std::array<float, 3>;

// Grey gives three equal values.
inline Color color_at(const Raster& pixels, int x, int y) {
  const int last = pixels.color.count - 1;
  return {pixels.color[0](x, y), pixels.color[last / 2](x, y), pixels.color[last](x, y)};
}

inline float difference(const Color& a, const Color& b) {
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

enum class Paint : bool {
  kColor,  // the stroke's hue and chroma, with the photo's lightness
  kValue,  // the stroke's colour as it is
};

// Label i + 1 is the paint with colors[i]. The background is what stays as it is.
struct PaintSeeds {
  Seeds seeds;
  std::vector<Color> colors;
};

// `strokes` has three colours, and may lie on a plain `ground`. Throws if there are none, or far
// too many to be strokes.
PaintSeeds read_paint_seeds(const Image& strokes, const std::optional<Color>& ground, int factor,
                            Paint paint, bool keep_background, const ParallelFor& parallel_for);

}  // namespace edgewise::scribble
