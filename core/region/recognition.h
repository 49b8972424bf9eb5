// SPDX-License-Identifier: LGPL-3.0-or-later
// Knows a model's own photo again after a flip, a quarter turn or a crop, or at another size.
#pragma once

#include <limits>
#include <optional>

#include "region/model.h"

namespace edgewise::region {

// Places are measured from the corner of a picture, so the middle of the first pixel is at 0.5.
using Place = std::array<double, 2>;

// How the image lies on the model's overview.
struct Pose {
  [[nodiscard]] Place to_image(const Place& in_model) const {
    Place part{};
    for (const int axis : {0, 1}) {
      part[axis] = (in_model[axis] - corner[axis]) / extent[axis];
      part[axis] = flipped[axis] ? 1 - part[axis] : part[axis];
    }
    return turned ? Place{part[1], part[0]} : part;
  }

  [[nodiscard]] Place to_model(const Place& in_image) const {
    Place place = turned ? Place{in_image[1], in_image[0]} : in_image;
    for (const int axis : {0, 1}) {
      place[axis] = corner[axis] + extent[axis] * (flipped[axis] ? 1 - place[axis] : place[axis]);
    }
    return place;
  }

  // Places in the image are parts of its width and height.
  bool turned = false;
  std::array<bool, 2> flipped{};
  Place extent{};
  Place corner{};
  float misfit = std::numeric_limits<float>::max();  // lower is better
};

// The zooms at which an image may show what a model's photo showed, the likeliest first.
std::vector<double> zooms_to_try(const Rect& bounds, const Rect& photo);

// Patterns must be seen at the size at which they were learned, as far as time and memory allow.
double scale_for(const Rect& bounds, const Model& model, double zoom);

std::vector<Keepsake::Sample> take_samples(const Overview& overview);

struct Recognition {
  Plane<Rank> ranks;  // the keepsake's, if it has any, laid over the overview
  Map changed;        // 1 where the picture is no longer the same, as after painting on it
  Pose pose;
};

// The image has `bounds`, and `zoom` of its pixels lie along one of the model's photo. Gives
// nothing unless most of it is a part of that photo.
std::optional<Recognition> recognize(const Model& model, const Keepsake& keepsake,
                                     const Overview& overview, const Rect& bounds, double zoom,
                                     const ParallelFor& parallel_for);

}  // namespace edgewise::region
