// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>

#include "canvas/painting.h"
#include "tools/cutout/paints.h"

namespace edgewise::canvas {

// What a tool's strokes mean.
enum class StrokeMeaning : uint8_t { kAddAndTakeAway, kColors, kHair, kCutOut };

struct Brush {
  enum class Action : uint8_t { kPaint, kTakeAway, kHair, kExactlyIn, kExactlyOut, kErase, kMove };

  // What the right button does.
  [[nodiscard]] Action opposite() const {
    switch (action) {
      case Action::kTakeAway:
      case Action::kErase:
        return Action::kPaint;
      case Action::kExactlyIn:
        return Action::kExactlyOut;
      case Action::kExactlyOut:
        return Action::kExactlyIn;
      case Action::kHair:
        return Action::kErase;
      default:
        return marks == StrokeMeaning::kColors || marks == StrokeMeaning::kHair ? Action::kErase
                                                                                : Action::kTakeAway;
    }
  }

  [[nodiscard]] Paint paint_for(Action chosen) const {
    const auto opaque = [](const cutout::Paint& own) { return Paint{own[0], own[1], own[2], 1}; };
    switch (chosen) {
      case Action::kPaint:
        return marks == StrokeMeaning::kColors ? color : kWhite;
      case Action::kTakeAway:
        return kBlack;
      case Action::kHair:
        return opaque(cutout::kHairPaint);
      case Action::kExactlyIn:
        return opaque(cutout::kExactlyInPaint);
      case Action::kExactlyOut:
        return opaque(cutout::kExactlyOutPaint);
      default:
        return kEraser;
    }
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
