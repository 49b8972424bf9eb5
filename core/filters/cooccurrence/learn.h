// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <optional>

#include "filters/cooccurrence/model.h"
#include "image/host.h"
#include "image/image.h"

namespace edgewise::cooccurrence {

struct LearnSettings {
  // A learning radius of 0 follows the filter's radius.
  static LearnSettings following(int clusters, int learn_radius, int radius) {
    return {clusters, learn_radius > 0 ? learn_radius : radius};
  }

  bool operator==(const LearnSettings&) const = default;

  int clusters = 0;
  int radius = 0;
};

struct Selection {
  const Image& pixels;  // the image again, with its alpha multiplied by the selection
  Rect bounds;          // holds all that is selected
};

// Gives nothing if the image, or the selection, has no visible pixel.
std::optional<Model> learn(const Image& image, const Selection* selection,
                           const LearnSettings& settings, const Host& host);

}  // namespace edgewise::cooccurrence
