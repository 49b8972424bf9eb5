// SPDX-License-Identifier: LGPL-3.0-or-later
// All that is learned about one person's skin.
#pragma once

#include <string>

#include "base/model_words.h"
#include "ops/recognition/thumbnail.h"
#include "tools/skin/likeness.h"
#include "tools/skin/region.h"

namespace edgewise::skin {

// A spot to heal lies near it. It is in the photo's pixels.
struct Click {
  float x = 0;
  float y = 0;
  float radius = 0;
};

// The skin of one photo.
struct Skin {
  [[nodiscard]] Skin copy() const {
    return {face, level, complexion, likeness, mask.copy(), clicks};
  }

  double face = 0;  // its width, in the photo's pixels
  float level = 0;  // as for Tones
  Complexion complexion;
  Likeness likeness;
  Map mask;  // 0 or 1; it covers the photo, at any size
  std::vector<Click> clicks;
};

struct Model {
  [[nodiscard]] recognition::Thumbnail thumbnail() const { return {photo, overview, samples}; }

  Rect photo;
  Rect overview;
  std::vector<recognition::Sample> samples;
  Skin skin;
  SavedSettings settings;
};

std::string format_model(const Model& model);

// What follows the first word. Throws an Error that names the fault.
Model read_model(ModelReader& reader);

}  // namespace edgewise::skin
