// SPDX-License-Identifier: LGPL-3.0-or-later
// From a subject's rough odds to its matte at full size, which obeys the strokes.
#pragma once

#include <optional>

#include "tools/matte/measured_matte.h"

namespace edgewise::cutout {

// The part of the photo on which the matte of a subject is measured. That measure shifts a little
// all over when the part changes, so an `earlier` one stays as long as it nearly fits.
Rect frame_of(const Map& odds, const Rect& bounds, const Rect& earlier = {});

class Edge {
 public:
  // `odds` cover the photo at any size. `strokes` are solid paints on transparency, and may be
  // null. `frame` may be empty.
  Edge(const Image& photo, Map odds, const Image* strokes, const ParallelFor& parallel_for,
       const Rect& frame = {});

  // The images are the constructor's.
  [[nodiscard]] Map matte(const Image& photo, const Image* strokes, const Rect& area,
                          const matte::Finish& finish = kUsualFinish) const;

  static constexpr matte::Finish kUsualFinish{.contrast = 0.08};  // as in Refine Edge

 private:
  Map odds_;
  Rect place_;  // around the subject and the Hair brush; the matte is measured there
  std::optional<matte::MeasuredMatte> measured_;
};

}  // namespace edgewise::cutout
