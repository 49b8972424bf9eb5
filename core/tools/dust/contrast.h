// SPDX-License-Identifier: LGPL-3.0-or-later
// Where something small stands out from a picture, and how the picture looks around such a place.
// Dark marks are sought in the negative, so that one network serves both kinds.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ops/labelling/regions.h"

namespace edgewise::dust {

using labelling::Point;

enum class Polarity : uint8_t { kLight, kDark };

inline constexpr int kWidestMark = 10;  // pixels
inline constexpr int kRays = 16;

class Contrast {
 public:
  static constexpr int kReach = 40;  // pixels around those that are described
  static constexpr int kFeatures = 4 * kRays + 8 + 12;

  // `pixels` must outlive this. Where they end before `area` does, the nearest one repeats.
  Contrast(const Raster& pixels, Polarity polarity, const Rect& area);

  // The pixels that stand out enough to be looked at.
  [[nodiscard]] std::vector<Point> candidates(const Rect& area) const;
  // Writes the first kFeatures rows of one column.
  void describe(Point point, int column, Plane<float>& features) const;
  // The value of the mark that the point lies in.
  [[nodiscard]] float peak_at(Point point) const;
  // Where many thin strokes stand on a plain ground, the highest value that their ink may have.
  // Elsewhere it is lower than any. Likely dust is not counted among the strokes.
  [[nodiscard]] float ink_around(Point point, const Map& chances) const;

 private:
  void describe_context(Point point, float scale, std::span<float> values) const;

  const Raster& pixels_;
  Polarity polarity_;
  Map values_;
  Map top_hat_;    // over the morphological opening
  Map over_mean_;  // over the local mean
  // On grids of nodes.
  std::array<Map, 2> usual_top_hat_;
  std::array<Map, 2> usual_deviation_;
  Map wide_mean_;
};

// The offset of the pixel at this distance along a ray.
Point along_ray(int ray, double distance);

}  // namespace edgewise::dust
