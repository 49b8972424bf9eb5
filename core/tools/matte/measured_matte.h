// SPDX-License-Identifier: LGPL-3.0-or-later
// A matte that needs no radius. It is estimated on a reduced copy, where hair and a lasso's slips
// have the same size whatever the camera. A linear model of the colours then draws it at full size.
#pragma once

#include <functional>

#include "image/raster.h"

namespace edgewise::matte {

struct Finish {
  double contrast = 0;  // 0 to 1, which gives a hard edge
  double shift = 0;     // -1 to 1; above 0 the mask grows
};

// How the coverage changes with each colour, on the reduced copy, and how far that is known.
struct Slopes {
  std::array<Map, 3> of_colors;
  Map trust;  // from 0 to 1
};

class MeasuredMatte {
 public:
  // Changes the matte of the reduced copy, for a caller that knows more than the colours tell.
  using Amend = std::function<Slopes(const Raster& photo, Map& matte)>;

  // The mask is grey, and has the photo's bounds. Its mid-grey parts are searched for hair.
  MeasuredMatte(const Image& mask, const Image& photo, const ParallelFor& parallel_for)
      : MeasuredMatte(mask, photo, usual_factor(mask.bounds()), nullptr, parallel_for) {}
  // The copy is reduced by `factor`.
  MeasuredMatte(const Image& mask, const Image& photo, int factor, const Amend& amend,
                const ParallelFor& parallel_for);

  static int usual_factor(const Rect& bounds);

  // Writes `area` of the output. The images are the constructor's.
  void write(const Image& mask, const Image& photo, Image& output, const Rect& area,
             const Finish& finish, const ParallelFor& parallel_for) const;

  // The same for a part of an opaque mask, in place.
  void refine(const Image& photo, const Finish& finish, Map& mask) const;

 private:
  [[nodiscard]] bool leaves_alone(const Map& mask, const Rect& tile) const;
  void fit_colors(const Raster& photo, const Map& variance, const Slopes& known,
                  const ParallelFor& parallel_for);
  [[nodiscard]] Map at_full_size(const Map& map, const Rect& tile) const;
  [[nodiscard]] Map coverage(const Raster& pixels) const;

  int factor_;
  Map matte_;
  Map amount_;                // 1 where the matte takes the mask's place
  std::array<Map, 4> model_;  // a slope for each colour, and an offset
};

}  // namespace edgewise::matte
