// SPDX-License-Identifier: LGPL-3.0-or-later
// Which part of an image a window shows, and how large. The window is measured in the screen's own
// pixels, so 100% is sharp on any screen.
#pragma once

#include "image/rect.h"

namespace edgewise::canvas {

struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
};

// The whole pixels that cover the area, after scaling.
Rect scaled_outwards(const Rect& area, double scale);

class Viewport {
 public:
  static constexpr double kLargestScale = 8;

  // It starts fitted.
  explicit Viewport(const Rect& content) : content_(content) {}

  void set_content(const Rect& content);
  void resize(int width, int height);

  // It stays fitted when the window changes, until the next zoom.
  void fit();
  // What lies at `fixed` in the window stays there, as far as the edges allow.
  void zoom_to(double scale, Point fixed);
  // Stops at 100% on the way.
  void zoom_by(double factor, Point fixed);
  void center_on(Point in_image);
  // Moves the image.
  void pan(double dx, double dy);

  [[nodiscard]] const Rect& content() const { return content_; }
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] Point middle() const { return {width_ / 2.0, height_ / 2.0}; }
  // In the scaled image: the window, and the part of the content that is in it.
  [[nodiscard]] Rect window() const;
  [[nodiscard]] Rect shown() const;
  // In the image.
  [[nodiscard]] Rect visible() const;
  [[nodiscard]] Point to_image(Point in_window) const;

  bool operator==(const Viewport&) const = default;

 private:
  [[nodiscard]] double fitting_scale() const;
  void settle();

  Rect content_;
  int width_ = 0;
  int height_ = 0;
  bool fitted_ = true;
  double scale_ = 1;
  Point center_;  // in the image
};

}  // namespace edgewise::canvas
