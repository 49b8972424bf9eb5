// SPDX-License-Identifier: LGPL-3.0-or-later
// The two reduced copies of a photo on which its textures are studied.
#pragma once

#include "image/raster.h"

namespace edgewise {

// Fine enough to show hairs and grain. It takes the one pass over the image that studying needs.
struct StudyCopy {
  StudyCopy(const Image& image, const ParallelFor& parallel_for);

  [[nodiscard]] bool shows_anything() const;

  Rect bounds;  // of the image
  ImageFormat format;
  Map variance;  // of the detail that is finer than `pixels`
  Raster pixels;
};

// A thumbnail in CIE Lab that covers the image exactly. Regions are found on it.
struct Overview {
  Overview() = default;
  // `scale` is the number of the image's pixels along one of the overview's.
  Overview(const StudyCopy& copy, double scale, const ParallelFor& parallel_for);

  [[nodiscard]] const Rect& area() const { return lab.area(); }

  Raster lab;
  Map finer;  // the contrast of the detail that is too fine to show, in about the units of L
};

// The side of the square that a pixel of the study copy covers.
int study_factor(const Rect& bounds);

// The scale at which a photo is seen if nothing else is known.
double overview_scale(const Rect& bounds);

Rect overview_area(const Rect& bounds, double scale);

// Cuts a value of Lab to ten times that of white, which is safe to square and to count.
inline float within_far_lab(float value) { return std::min(std::max(value, -1000.0F), 1000.0F); }

// Three planes, also for grey, and within_far_lab().
ColorPlanes lab_of(const Raster& raster, const ColorSpace& space);

}  // namespace edgewise
