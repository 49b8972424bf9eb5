// SPDX-License-Identifier: LGPL-3.0-or-later
// Equations 16 and 17 of the co-occurrence paper: the subject stays, and the rest changes.
#pragma once

#include <cstdint>

#include "tools/subject/photo_grain.h"
#include "tools/subject/subject.h"

namespace edgewise::subject {

enum class Effect : uint8_t { kBlur, kDesaturate, kWeights, kLens };

struct EffectSettings {
  Effect effect = Effect::kBlur;
  int radius = 0;
  double strength = 0;
  double grain = 0;
};

// In pixels, for a model that has one.
int margin_of(const Rect& bounds);
int reach(const EffectSettings& settings, const Rect& bounds);

// Writes `area` of the output. `grain` may be null.
void treat_background(const Image& photo, Image& output, const Rect& area, const Found& subject,
                      const PhotoGrain* grain, const EffectSettings& settings,
                      const ParallelFor& parallel_for);

}  // namespace edgewise::subject
