// SPDX-License-Identifier: LGPL-3.0-or-later
// A region's matte at full size. Well inside it is 1 and well outside 0. Along the outline each
// pixel's colour decides, and strands of the outside's colours are followed into the region.
#pragma once

#include "ops/study/overview.h"
#include "tools/region/color_classifier.h"

namespace edgewise::region {

class Outline {
 public:
  // `odds` and `seeds` are as for snap_outline().
  Outline(const Image& image, const StudyCopy& copy, const Map& odds, const Map& seeds,
          const ParallelFor& parallel_for);

  // `pixels` is an area of the image.
  [[nodiscard]] Map matte(const Raster& pixels) const;

  // Whether the matte may be above 0 in `area`.
  [[nodiscard]] bool touches(const Rect& area) const;

  // For each pixel of the study copy, how purely it shows the region.
  [[nodiscard]] Map purity() const;

  // Writes `area` of the matte.
  void write(const Image& image, Image& output, const Rect& area,
             const ParallelFor& parallel_for) const;

 private:
  [[nodiscard]] std::pair<float, float> range_of_prior(const Rect& area) const;

  ImageFormat format_;
  int factor_;
  ColorClassifier classifier_;
  Map prior_;  // for each pixel of the study copy, the log odds before its colours are seen
};

}  // namespace edgewise::region
