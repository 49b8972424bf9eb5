// SPDX-License-Identifier: LGPL-3.0-or-later
// From the labels of a raster to pixels at full size.
#pragma once

#include "ops/resample/upsampler.h"
#include "tools/scribble/seeds.h"

namespace edgewise::scribble {

// A mask of the object.
class Cutout {
 public:
  Cutout(Raster photo, const Labels& labels, const ParallelFor& parallel_for);

  // From 0 to 1, with a soft edge.
  [[nodiscard]] Map matte(const Image& photo, const Rect& area) const;

  // Writes `area` of the output. Where `strokes` are given, their pixels keep their label.
  void write(const Image& photo, const Image* strokes, bool soft, Image& output, const Rect& area,
             const ParallelFor& parallel_for) const;

 private:
  Upsampler upsampler_;
};

class Recoloring {
 public:
  // The colours are those of PaintSeeds, in `space`.
  Recoloring(Raster photo, const Labels& labels, const std::vector<Color>& colors, Paint paint,
             const ColorSpace& space);

  // Writes `area` of the output.
  void write(const Image& photo, Image& output, const Rect& area,
             const ParallelFor& parallel_for) const;

 private:
  Paint paint_;
  Upsampler upsampler_;
};

}  // namespace edgewise::scribble
