// SPDX-License-Identifier: LGPL-3.0-or-later
// What tells one texture from another. Each cue is three numbers a pixel, so each can be quantised
// like a colour (section 3.3 of the co-occurrence paper), and a texture is a histogram of each.
#pragma once

#include <array>
#include <cstdint>

#include "ops/cues/histograms.h"
#include "ops/palette/palette.h"
#include "ops/study/overview.h"

namespace edgewise {

// Saved models hold palettes of these, so a change to how one is computed needs a new format.
enum Cue : uint8_t {
  kColorCue,      // Lab, with less weight on the lightness
  kTintCue,       // the colour over the lightness, which shade leaves alone
  kGrainCue,      // the log of the contrast at three sizes
  kShapeCue,      // strands or blobs, light or dark ones, and how much they differ in hue
  kDirectionCue,  // which way the pattern runs; the only cue that a flip or a turn changes
};
inline constexpr int kCues = 5;

template <class Value>
using PerCue = std::array<Value, kCues>;

// The kColorCue cue of a colour.
Lab color_cue(const Lab& lab);

// The cues of an overview, each sorted into bins.
struct CueMaps {
  CueMaps() = default;
  // The bins of a cue may be given. The empty ones are learned. Something must be visible.
  CueMaps(const Overview& overview, PerCue<Palette> given, const ColorSpace& space,
          const ParallelFor& parallel_for);

  ColorPlanes color;  // the first cue itself
  PerCue<Palette> bins;
  PerCue<Plane<int32_t>> labels;  // the nearest bin of each pixel
};

// The nearest bin of each pixel.
Plane<int32_t> sort_into_bins(const ColorPlanes& cue, const Palette& bins);

// Equation 15: each count spreads to the bins near it. Gives shares that add up to 1.
Histograms softened(const Histograms& counts, Cue cue, const Palette& bins);

}  // namespace edgewise
