// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/viewport.h"

#include <cmath>

namespace edgewise::canvas {
namespace {

int nearest(double value) { return static_cast<int>(std::lround(value)); }

// Content that is smaller than the window lies in its middle. Larger content leaves no gap.
double kept_inside(double center, int start, int length, double window) {
  return window >= length ? start + length / 2.0
                          : std::clamp(center, start + window / 2, start + length - window / 2);
}

}  // namespace

Rect scaled_outwards(const Rect& area, double scale) {
  const auto down = [&](int value) { return static_cast<int>(std::floor(value * scale)); };
  const auto up = [&](int value) { return static_cast<int>(std::ceil(value * scale)); };
  return area.empty()
             ? Rect{}
             : Rect::between(down(area.x), down(area.y), up(area.right()), up(area.bottom()));
}

void Viewport::set_content(const Rect& content) {
  content_ = content;
  settle();
}

void Viewport::resize(int width, int height) {
  width_ = width;
  height_ = height;
  settle();
}

void Viewport::fit() {
  fitted_ = true;
  settle();
}

void Viewport::zoom_to(double scale, Point fixed) {
  const Point anchor{center_.x + (fixed.x - middle().x) / scale_,
                     center_.y + (fixed.y - middle().y) / scale_};
  scale_ = std::clamp(scale, std::min(fitting_scale(), 1.0), kLargestScale);
  fitted_ = width_ > 0 && scale_ == fitting_scale();
  center_on(
      {anchor.x - (fixed.x - middle().x) / scale_, anchor.y - (fixed.y - middle().y) / scale_});
}

void Viewport::zoom_by(double factor, Point fixed) {
  const double scale = scale_ * factor;
  const bool passes_full_size = (scale_ - 1) * (scale - 1) < 0 || std::abs(scale - 1) < 1e-6;
  zoom_to(passes_full_size ? 1 : scale, fixed);
}

void Viewport::center_on(Point in_image) {
  center_ = in_image;
  settle();
}

void Viewport::pan(double dx, double dy) {
  center_on({center_.x - dx / scale_, center_.y - dy / scale_});
}

Rect Viewport::window() const {
  return {nearest(center_.x * scale_ - middle().x), nearest(center_.y * scale_ - middle().y),
          width_, height_};
}

Rect Viewport::shown() const {
  return Rect{nearest(content_.x * scale_), nearest(content_.y * scale_),
              std::max(1, nearest(content_.width * scale_)),
              std::max(1, nearest(content_.height * scale_))}
      .within(window());
}

Rect Viewport::visible() const {
  // The margin is what a reduced pixel at the edge still takes in.
  return shown().empty() ? Rect{} : scaled_outwards(shown().grown(2), 1 / scale_).within(content_);
}

Point Viewport::to_image(Point in_window) const {
  return {(window().x + in_window.x) / scale_, (window().y + in_window.y) / scale_};
}

double Viewport::fitting_scale() const {
  if (width_ <= 0 || height_ <= 0 || content_.empty()) {
    return 1;
  }
  return std::min({1.0 * width_ / content_.width, 1.0 * height_ / content_.height, kLargestScale});
}

void Viewport::settle() {
  scale_ = fitted_ ? fitting_scale() : std::max(scale_, std::min(fitting_scale(), 1.0));
  center_ = {kept_inside(center_.x, content_.x, content_.width, width_ / scale_),
             kept_inside(center_.y, content_.y, content_.height, height_ / scale_)};
}

}  // namespace edgewise::canvas
