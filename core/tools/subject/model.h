// SPDX-License-Identifier: LGPL-3.0-or-later
// All that the background effect knows of its subject.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "filters/cooccurrence/model.h"
#include "tools/region/model.h"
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
  std::vector<region::Sample> samples;
  std::vector<Landmark> landmarks;
  std::optional<Outline> outline;
  std::optional<cooccurrence::Model> statistics;
  SavedSettings settings;
};

std::string format_model(const Model& model);

// Also takes a co-occurrence model of a subject. Throws for any other.
Model parse_model(std::string_view bytes);

// A model of any kind, in ASCII and as Edgewise would write it. Throws if it is none.
std::string tidied_model(std::string_view bytes);

// Both take a model of any kind. One of version 1 has no room for settings, and stays as it is.
SavedSettings settings_in(std::string_view bytes);
std::string with_settings(std::string_view bytes, const SavedSettings& settings);

}  // namespace edgewise::subject
