// SPDX-License-Identifier: LGPL-3.0-or-later
// All that is learned about one texture.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>

#include "base/model_words.h"
#include "ops/cues/cues.h"
#include "ops/cues/histograms.h"
#include "ops/recognition/thumbnail.h"
#include "tools/region/grain.h"

namespace edgewise::region {

// How readily a place joins the region. It does so at any tolerance whose least_rank() it reaches.
using Rank = uint8_t;
inline constexpr Rank kTakenAway = 0;  // by a stroke
inline constexpr Rank kNever = 1;
inline constexpr int kToleranceSteps = 6;  // on either side of the usual tolerance
inline constexpr Rank kUsualRank = kNever + 1 + kToleranceSteps;
inline constexpr Rank kAlways = kUsualRank + kToleranceSteps;
inline constexpr Rank kAdded = kAlways + 1;  // by a stroke

// `tolerance` is from 0 to 1, and 0.5 is the usual one.
inline Rank least_rank(double tolerance) {
  return static_cast<Rank>(kAlways - std::lround(2 * kToleranceSteps * tolerance));
}

// How often each bin of a cue occurs in the region and in the rest. A cue may have no bins.
struct Sides {
  Palette bins;
  Values inside;
  Values outside;

  bool operator==(const Sides&) const = default;
};

// The region as it was found, and enough of its photo to know that photo again. Statistics alone
// could not keep a stroke that takes away one of two zebras.
struct SavedRegion {
  std::vector<recognition::Sample> samples;  // row by row, over reduced(overview, kSampleStep)
  std::vector<Rank> ranks;                   // row by row, over the overview

  bool operator==(const SavedRegion&) const = default;
};

struct Model {
  Rect photo;     // empty if that is not known
  Rect overview;  // of that photo
  Grain grain = {};
  std::array<Sides, kDirectionCue> cues;  // all but the direction, which a turn would upset
  std::optional<SavedRegion> saved_region;
  SavedSettings settings = {};  // NOLINT(*-member-init): most leave it out

  bool operator==(const Model&) const = default;
};

}  // namespace edgewise::region
