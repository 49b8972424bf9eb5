// SPDX-License-Identifier: LGPL-3.0-or-later
// How strong a texture is at each size.
#pragma once

#include <vector>

namespace edgewise::region {

// The detail of one octave.
struct Band {
  float size = 0;      // the σ that removes it, in the image's pixels
  float contrast = 0;  // its root mean square

  bool operator==(const Band&) const = default;
};

struct Grain {
  float size = 0;           // the σ that removes all of the texture and leaves its shading
  std::vector<Band> bands;  // from fine to coarse; empty if nothing was measured

  bool operator==(const Grain&) const = default;
};

}  // namespace edgewise::region
