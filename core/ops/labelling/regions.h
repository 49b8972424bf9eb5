// SPDX-License-Identifier: LGPL-3.0-or-later
// Distances and connections on a map whose corner is at (0, 0).
#pragma once

#include <functional>
#include <vector>

#include "ops/labelling/labels.h"

namespace edgewise::labelling {

using Point = std::pair<int, int>;

inline constexpr float kUnreachable = 1e9F;

// The cost of the cheapest path from any pixel where `start` is above 0. A step costs its length
// times `step_cost`, plus the squared change of the features. Three sweeps find all but the
// most winding paths.
Map geodesic_distance(const Map& start, const Map& step_cost, std::span<const Map> features);

// Plain distance, to within 8%.
Map distance_from(const Map& start);

using PixelsVisitor = std::function<void(const std::vector<Point>& pixels)>;

// Calls `visit` with each connected set of pixels that share a label. It may change those pixels.
void for_each_region(const Labels& labels,
                     const std::function<void(const std::vector<Point>& pixels, Label)>& visit);

// The same for the pixels that steps of at most `tolerance` connect.
void for_each_surface(const Map& map, float tolerance, const PixelsVisitor& visit);

// The same for the pixels above `level`, which also join at their corners.
void for_each_blob(const Map& map, float level, const PixelsVisitor& visit);
void for_each_blob(const Plane<uint8_t>& map, uint8_t level, const PixelsVisitor& visit);

}  // namespace edgewise::labelling
