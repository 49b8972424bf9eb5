// SPDX-License-Identifier: LGPL-3.0-or-later
// A part of the photo at the size at which skin is told from the rest, with its spots taken out.
#pragma once

#include "ops/labelling/pixel_sets.h"
#include "tools/skin/tones.h"

namespace edgewise::skin {

using labelling::box_of;
using labelling::paint;
using labelling::pixels_of;
using labelling::Point;

// All maps start at (0, 0).
struct View {
  // `part` is of the pixels, and `area` the view's own. `face_width` is in the pixels of that.
  View(const Raster& pixels, const Rect& part, const Rect& area, double face_width, float level,
       const ParallelFor& parallel_for);

  [[nodiscard]] const Rect& area() const { return tones.area(); }
  // Of those pixels. Each of the three is taken by itself.
  [[nodiscard]] Tone median(std::span<const labelling::Point> pixels) const;

  float face;
  Tones tones;
  Map roughness;           // the contrast of lines and edges nearby; it is high where nothing shows
  Map is_bold;             // 1 on a speck that stands out too much for a flaw
  bool has_color = false;  // a black and white or a toned print has none
};

// The area of a view in which a face of this width is at most `widest` pixels wide.
Rect view_area(const Rect& part, double width, double widest);

}  // namespace edgewise::skin
