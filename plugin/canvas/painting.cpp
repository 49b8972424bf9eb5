// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/painting.h"

#include <cmath>
#include <cstring>
#include <utility>

namespace edgewise::canvas {
namespace {

// A thinner brush could pass between the centres of pixels.
constexpr double kLeastRadius = 0.75;

double squared_distance_to_segment(Point point, Point from, Point to) {
  const Point along{to.x - from.x, to.y - from.y};
  const Point offset{point.x - from.x, point.y - from.y};
  const double length = along.x * along.x + along.y * along.y;
  const double share =
      length > 0 ? std::clamp((offset.x * along.x + offset.y * along.y) / length, 0.0, 1.0) : 0;
  const Point rest{offset.x - share * along.x, offset.y - share * along.y};
  return rest.x * rest.x + rest.y * rest.y;
}

Rect pixel_under(Point point) {
  return {static_cast<int>(std::floor(point.x)), static_cast<int>(std::floor(point.y)), 1, 1};
}

}  // namespace

Painting::Painting(const Rect& place, const Babl* format) : place_(place), format_(format) {}

void Painting::set_ground(const Pixels& ground) {
  if (ground == ground_ || is_painting_) {
    return;
  }
  const std::vector<Stroke> painted = strokes();
  ground_ = ground;
  go_to(0);
  steps_.clear();
  for (const Stroke& stroke : painted) {
    add(stroke);
  }
}

void Painting::begin(const Paint& paint, double diameter) {
  if (!sheet_) {
    open_sheet();
  }
  stroke_ = {paint, diameter, {}};
  is_painting_ = true;
}

void Painting::extend(Point in_image) {
  const Point last = stroke_.points.empty() ? in_image : stroke_.points.back();
  // In parts, because the box around a long slanted segment is mostly empty.
  constexpr double kShortestPart = 64;  // pixels
  const double length = std::hypot(in_image.x - last.x, in_image.y - last.y);
  const int parts = 1 + static_cast<int>(length / std::max(stroke_.diameter, kShortestPart));
  const auto at = [&](double part) {
    return Point{std::lerp(last.x, in_image.x, part / parts),
                 std::lerp(last.y, in_image.y, part / parts)};
  };
  for (int part = 0; part < parts; ++part) {
    paint_segment(at(part), at(part + 1));
  }
  stroke_.points.push_back(in_image);
}

void Painting::end() {
  is_painting_ = false;
  push(std::move(stroke_),
       Pixels(Owned<GeglBuffer>(gegl_buffer_dup(sheet_.get())), Pixels::Reducing::kPicks));
}

void Painting::add(const Stroke& stroke) {
  if (is_painting_) {
    return;
  }
  if (stroke.points.empty()) {
    push({}, {});
    go_to(count_);
    return;
  }
  begin(stroke.paint, stroke.diameter);
  for (const Point point : stroke.points) {
    extend(point);
  }
  end();
}

void Painting::undo() {
  if (can_undo() && !is_painting_) {
    go_to(count_ - 1);
  }
}

void Painting::redo() {
  if (can_redo() && !is_painting_) {
    go_to(count_ + 1);
  }
}

std::vector<Stroke> Painting::strokes() const {
  std::vector<Stroke> all;
  all.reserve(count_);
  for (size_t i = 0; i < count_; ++i) {
    all.push_back(steps_[i].stroke);
  }
  return all;
}

std::vector<Pixels> Painting::history() const {
  std::vector all{ground_};
  for (size_t i = 0; i < count_; ++i) {
    all.push_back(steps_[i].pixels);
  }
  return all;
}

Rect Painting::take_changes() { return std::exchange(changes_, {}); }

void Painting::open_sheet() {
  const Pixels start = pixels();
  const bool has_alpha = start && babl_format_has_alpha(start.stored_format()) != 0;
  const GeglRectangle extent = to_gegl(place_);
  sheet_.reset(gegl_buffer_new(&extent, has_alpha ? start.stored_format() : format_));
  if (start) {
    gegl_buffer_copy(start.buffer(), &extent, GEGL_ABYSS_NONE, sheet_.get(), &extent);
  }
}

// The edge is hard, because a mixed colour would be a mark of its own.
void Painting::paint_segment(Point from, Point to) {
  const double radius = std::max(stroke_.diameter / 2, kLeastRadius);
  const Rect area = pixel_under(from)
                        .joined(pixel_under(to))
                        .grown(static_cast<int>(std::ceil(radius)))
                        .within(place_);
  if (area.empty()) {
    return;
  }
  const Babl* format = gegl_buffer_get_format(sheet_.get());
  const size_t size = babl_format_get_bytes_per_pixel(format);
  std::vector<std::byte> paint(size);
  babl_process(babl_fish(babl_format("R'G'B'A float"), format), stroke_.paint.data(), paint.data(),
               1);

  const GeglRectangle rectangle = to_gegl(area);
  std::vector<std::byte> values(area.pixels() * size);
  gegl_buffer_get(sheet_.get(), &rectangle, 1, format, values.data(), GEGL_AUTO_ROWSTRIDE,
                  GEGL_ABYSS_NONE);
  std::byte* value = values.data();
  for_each_pixel(area, [&](int x, int y) {
    if (squared_distance_to_segment({x + 0.5, y + 0.5}, from, to) <= radius * radius) {
      std::memcpy(value, paint.data(), size);
    }
    value += size;
  });
  gegl_buffer_set(sheet_.get(), &rectangle, 0, format, values.data(), GEGL_AUTO_ROWSTRIDE);
  changes_ = changes_.joined(area);
}

void Painting::push(Stroke stroke, Pixels pixels) {
  steps_.resize(count_);
  steps_.push_back({std::move(stroke), std::move(pixels)});
  ++count_;
}

void Painting::go_to(size_t count) {
  count_ = count;
  sheet_.reset();
  changes_ = place_;
}

}  // namespace edgewise::canvas
