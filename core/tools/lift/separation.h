// SPDX-License-Identifier: LGPL-3.0-or-later
// Parts an area of the image into shading, a regular pattern, and the detail that holds the rest of
// a texture.
#pragma once

#include <optional>

#include "tools/lift/relief.h"
#include "tools/lift/screen.h"

namespace edgewise::lift {

// All are encoded, and cover the area that was asked for. Beyond the image they are mirrored.
struct Parts {
  ColorPlanes shading;  // the local mean
  ColorPlanes pattern;  // with no plane if there is none, and with one for a relief
  ColorPlanes detail;
};

class Separation {
 public:
  static constexpr int kMeanSpacing = 16;  // pixels; what is coarser counts as picture
  static constexpr int kReach =
      3 * kMeanSpacing + std::max(2 * Relief::kWidestLocalSpacing, Screen::kWindowSide);

  // Reads all of the image if the pattern is a relief.
  Separation(const Image& image, const Pattern& pattern, const ParallelFor& parallel_for);

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  // The pixels that parts_of() needs for `area`.
  [[nodiscard]] Rect read_for(const Rect& area) const;
  [[nodiscard]] Parts parts_of(const Raster& pixels, const Rect& area) const;

 private:
  [[nodiscard]] Rect with_screens_windows(const Rect& area) const;
  [[nodiscard]] Rect detail_for(const Rect& inside) const;

  Rect bounds_;
  Encoding encoding_;
  std::optional<Relief> relief_;
  std::optional<Screen> screen_;
};

}  // namespace edgewise::lift
