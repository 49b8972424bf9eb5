// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cairo.h>

#include <memory>
#include <string>

#include "canvas/plan.h"

namespace edgewise::canvas {

// A set of pixels that never changes.
using Region = std::shared_ptr<cairo_region_t>;

// As much of a plan's result as there is so far.
struct Result {
  int serial = 0;  // 0 for none
  std::string key;
  Shows shows = Shows::kPicture;
  Pixels draft;
  int draft_factor = 1;
  Pixels full;  // it holds the result within `done`, and is still written to elsewhere
  Region done;
};

}  // namespace edgewise::canvas
