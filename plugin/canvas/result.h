// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cairo.h>

#include <memory>
#include <string>

#include "canvas/plan.h"

namespace edgewise::canvas {

// A set of pixels that never changes.
using Region = std::shared_ptr<cairo_region_t>;

inline cairo_rectangle_int_t to_cairo(const Rect& r) { return {r.x, r.y, r.width, r.height}; }

inline bool holds(const Region& region, const Rect& area) {
  const cairo_rectangle_int_t all = to_cairo(area);
  return area.empty() ||
         cairo_region_contains_rectangle(region.get(), &all) == CAIRO_REGION_OVERLAP_IN;
}

// As much of a plan's result as there is so far.
struct Result {
  // Whether all of the area is there at full size, as far as it lies in the result.
  [[nodiscard]] bool is_done(const Rect& area) const {
    return full && holds(done, area.within(full.place()));
  }

  int serial = 0;  // 0 for none
  std::string key;
  Shows shows = Shows::kPicture;
  Pixels draft;
  int draft_factor = 1;
  Pixels full;  // it holds the result within `done`, and is still written to elsewhere
  Region done;
};

}  // namespace edgewise::canvas
