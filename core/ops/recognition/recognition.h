// SPDX-License-Identifier: LGPL-3.0-or-later
// Knows a model's own photo again, after it was flipped, turned, cropped, scaled or toned.
#pragma once

#include <optional>

#include "ops/recognition/thumbnail.h"

namespace edgewise::recognition {

struct Recognition {
  // How many of the image's pixels lie along one of the model's photo. For another photo, that is a
  // guess from their sizes.
  double zoom = 1;
  Overview overview;  // of the image, with patterns at the size at which the model has seen them
  std::optional<Match> match;  // none for another photo
  bool is_edited = false;      // by more than flips, quarter turns, and either a crop or a scaling
};

// The thumbnail may have no samples, and its photo may be empty.
Recognition recognize(const StudyCopy& copy, const Thumbnail& known,
                      const ParallelFor& parallel_for);

}  // namespace edgewise::recognition
