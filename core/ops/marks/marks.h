// SPDX-License-Identifier: LGPL-3.0-or-later
// What the user has marked on a photo, and the form in which a live filter keeps that.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "image/raster.h"
#include "ops/recognition/thumbnail.h"

namespace edgewise {

// At the size of the study copy, each from 0 to 1.
struct Marks {
  explicit Marks(const Rect& area) : patch(area, 1, 0), white(area, 1, 0), black(area, 1, 0) {}

  [[nodiscard]] bool has_strokes() const;
  [[nodiscard]] bool has_strokes_of(const Marks& other) const;  // the very same
  // Where this has no stroke, it takes those of `earlier`. Marks of another size are left out.
  void lay_over(const Marks& earlier);

  Map patch;
  Map white;  // strokes that add
  Map black;  // strokes that take away
};

// Reduces a mask for Marks. All of it outside `within` counts as 0.
Map read_patch(const Image& mask, const Rect& within, const ParallelFor& parallel_for);

// Marks of any size that cover the thumbnail's photo, where they lie on an image of it. They are
// none if the image is another photo.
std::optional<Marks> carried(const Marks& marks, const recognition::Thumbnail& known,
                             const StudyCopy& copy, const ParallelFor& parallel_for);

// 1 on the connected parts of `changes` and `strokes` that hold a stroke. Both are 0 or 1.
Map joined_to_strokes(const Map& changes, const Map& strokes);

// docs/model-format.md describes the text. Reading throws an Error that names the fault.
std::string format_marks(const Marks& marks);
Marks parse_marks(std::string_view text);

}  // namespace edgewise
