// SPDX-License-Identifier: LGPL-3.0-or-later
// All that the background effect knows of its subject.
#pragma once

#include <optional>
#include <string>

#include "base/model_words.h"
#include "filters/cooccurrence/model.h"
#include "ops/recognition/thumbnail.h"
#include "tools/subject/outline.h"

namespace edgewise::subject {

// A few pixels of the photo at full size. They place a crop to the pixel, which a thumbnail cannot.
struct Landmark {
  static constexpr int kSide = 6;

  int x = 0;  // of its corner
  int y = 0;
  std::array<int, size_t{kSide} * kSide> greys{};  // 0 to 255, row by row

  bool operator==(const Landmark&) const = default;
};

// It has either an outline or statistics.
struct Model {
  Rect photo;  // empty if that is not known
  Rect overview;
  std::vector<recognition::Sample> samples;
  std::vector<Landmark> landmarks;
  std::optional<Outline> outline;
  std::optional<cooccurrence::Model> statistics;
  // Whether the pixels beside the subject stay out of the blur, for an outline that is too tight.
  bool has_margin = false;
  bool has_grain_by_tone = false;      // see PhotoGrain
  std::optional<Outline> blur_shares;  // how much of the blur's radius each place gets
  SavedSettings settings;
};

std::string format_model(const Model& model);

// What follows the first word. Throws an Error that names the fault.
Model read_model(ModelReader& reader);

}  // namespace edgewise::subject
