// SPDX-License-Identifier: LGPL-3.0-or-later
// Turns a photo and a result into what the screen shows. Any thread may do this.
#pragma once

#include <libgimp/gimp.h>

#include <array>
#include <memory>

#include "canvas/result.h"

namespace edgewise::canvas {

using Surface = std::shared_ptr<cairo_surface_t>;
Surface new_surface(cairo_format_t format, int width, int height);

// How what a mask leaves out is shown.
struct MaskLook {
  enum Kind : uint8_t { kOverlay, kOutline, kOnColor, kOnBlack, kOnWhite, kOnChecks, kMaskAlone };

  Kind kind = kOverlay;
  std::array<uint8_t, 3> color{};

  bool operator==(const MaskLook&) const = default;
};

// From the image's colours to the monitor's. Without a transform, the monitor is taken for sRGB.
struct Display {
  std::shared_ptr<GimpColorTransform> transform;
  const Babl* source = nullptr;  // the format that the transform takes
};

struct Scene {
  Pixels photo;
  Result result;
  MaskLook look;
  Display display;
};

struct Picture {
  double scale = 1;
  Rect area;  // in the scaled image
  Surface before;
  Surface after;
};

Picture draw_picture(const Scene& scene, double scale, const Rect& area);

}  // namespace edgewise::canvas
