// SPDX-License-Identifier: LGPL-3.0-or-later
// Distances and connections on a map whose corner is at (0, 0).
#pragma once

#include <functional>
#include <vector>

#include "image/raster.h"

namespace edgewise::labelling {

using Point = std::pair<int, int>;

inline constexpr float kUnreachable = 1e9F;

// The cost of the cheapest path from any pixel where `start` is above 0. A step costs its length
// times the toll, plus the squared change of the features. Three sweeps find all but the
// most winding paths.
Map geodesic_distance(const Map& start, const Map& toll, std::span<const Map> features);

// Plain distance, to within 8%.
Map distance_from(const Map& start);

// Calls `visit` with each set of pixels that steps of at most `tolerance` connect, and with the
// value of its first. It may change those pixels.
using RegionVisitor = std::function<void(const std::vector<Point>& pixels, float value)>;
void for_each_region(const Map& map, const RegionVisitor& visit, float tolerance = 0);

// The same for the pixels above `level`, which also join at their corners.
void for_each_blob(const Map& map, float level,
                   const std::function<void(const std::vector<Point>& pixels)>& visit);

}  // namespace edgewise::labelling
