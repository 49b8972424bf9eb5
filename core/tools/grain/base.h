// SPDX-License-Identifier: LGPL-3.0-or-later
// What is left of a photo without its texture: shading, form, and whatever stands out. The top of a
// pyramid is smoothed, and its edges are then followed down through the finer levels.
#pragma once

#include <vector>

#include "ops/pyramid/pyramid.h"
#include "ops/study/overview.h"

namespace edgewise::grain {

// At the size of the study copy. A pixel of the image becomes kept × pixel + offset, so that an
// edge which is kept is as sharp as it was.
struct Base {
  // Goes back towards the photo, by a share from 0 to 1 at each pixel.
  void restore(const Map& share, const ParallelFor& parallel_for);

  // What it takes from a colour of the study copy.
  [[nodiscard]] float taken_from(const ColorPlanes& color, int c, int x, int y) const {
    return (1 - kept(x, y)) * color[c](x, y) - offset[c](x, y);
  }

  ColorPlanes offset;
  Map kept;
};

// The levels that a blur of `size`, a σ in the image's pixels, would remove.
struct Levels {
  Levels(const StudyCopy& copy, const Map& weight, double size, const ParallelFor& parallel_for);

  [[nodiscard]] int count() const { return static_cast<int>(list.size()); }
  [[nodiscard]] const Raster& top() const { return list.back().mean; }

  std::vector<PyramidLevel> list;
  double rest = 0;  // the σ that is left for the top to remove, in its own pixels
};

// What counts as texture, place by place. An energy is the square of a contrast.
struct TextureEnergy {
  std::vector<Map> energies;  // of its detail, for each level
  // These lie on the top level.
  Map coarse;    // its contrast at its coarse end
  Map whole;     // and over all sizes
  Map may_stay;  // 0 where nothing may be kept, and 1 elsewhere
  // Over the size. What is larger gets sharp edges, and what lies between is only blurred.
  float form_size = 1;
};

// `energies` are those of the levels' own detail.
Base make_base(const Levels& levels, const std::vector<Map>& energies, const TextureEnergy& texture,
               const ParallelFor& parallel_for);

}  // namespace edgewise::grain
