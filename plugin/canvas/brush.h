// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>

#include "canvas/painting.h"

namespace edgewise::canvas {

// What a tool's strokes mean.
enum class StrokeMeaning : uint8_t { kAddAndTakeAway, kColors, kHair };

struct Brush {
  enum class Action : uint8_t { kPaint, kTakeAway, kErase, kMove };

  // What the right button does.
  [[nodiscard]] Action opposite() const {
    if (action == Action::kTakeAway || action == Action::kErase) {
      return Action::kPaint;
    }
    return marks == StrokeMeaning::kAddAndTakeAway ? Action::kTakeAway : Action::kErase;
  }

  [[nodiscard]] Paint paint_for(Action chosen) const {
    if (chosen == Action::kPaint) {
      return marks == StrokeMeaning::kColors ? color : kWhite;
    }
    return chosen == Action::kTakeAway ? kBlack : kEraser;
  }

  bool operator==(const Brush&) const = default;

  StrokeMeaning marks = StrokeMeaning::kAddAndTakeAway;
  Action action = Action::kPaint;
  Paint color = kWhite;
  double diameter = 1;  // in the image's pixels
  double largest_diameter = 1;
  bool shows_strokes = true;
};

// What the user paints with, and on.
struct PaintState {
  Painting painting;
  Brush brush;
};

}  // namespace edgewise::canvas
