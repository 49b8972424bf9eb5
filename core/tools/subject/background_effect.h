// SPDX-License-Identifier: LGPL-3.0-or-later
// Equations 16 and 17 of the co-occurrence paper: the subject stays, and the rest changes.
#pragma once

#include <cstdint>

#include "tools/subject/subject.h"

namespace edgewise::subject {

enum class Effect : uint8_t { kBlur, kDesaturate, kWeights, kLens };

struct EffectSettings {
  Effect effect = Effect::kBlur;
  int radius = 0;
  double strength = 0;
};

int reach(const EffectSettings& settings);

// Writes `area` of the output.
void treat_background(const Image& photo, Image& output, const Rect& area, const Matte& matte_of,
                      const EffectSettings& settings, const ParallelFor& parallel_for);

}  // namespace edgewise::subject
