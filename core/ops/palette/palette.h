// SPDX-License-Identifier: LGPL-3.0-or-later
// Quantisation of colours, as in section 3.3 of Jevnisek and Avidan, "Co-occurrence Filter", 2017.
#pragma once

#include <vector>

#include "ops/palette/sampling.h"

namespace edgewise {

inline constexpr int kMaxClusters = 256;

struct Cluster {
  Lab center{};
  float spread = 0;  // root mean square distance of its pixels from the centre

  bool operator==(const Cluster&) const = default;
};

using Palette = std::vector<Cluster>;

// One cluster for each 8-bit grey, in order.
Palette grey_levels(const ColorSpace& space);

// Seeded k-means over at least one sample. There are fewer clusters if there are fewer colours.
// Grey samples and 256 clusters give grey_levels().
Palette choose_palette(ColorSamples samples, int clusters, const ColorSpace& space);

}  // namespace edgewise
