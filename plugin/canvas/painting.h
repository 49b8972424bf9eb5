// SPDX-License-Identifier: LGPL-3.0-or-later
// Strokes on a transparent sheet, or on the pixels of a strokes layer, with undo.
#pragma once

#include <array>
#include <vector>

#include "canvas/viewport.h"
#include "host/pixels.h"

namespace edgewise::canvas {

using Paint = std::array<float, 4>;  // sRGB and alpha
inline constexpr Paint kWhite{1, 1, 1, 1};
inline constexpr Paint kBlack{0, 0, 0, 1};
inline constexpr Paint kEraser{0, 0, 0, 0};

struct Stroke {
  Paint paint{};
  double diameter = 0;
  std::vector<Point> points;  // in the image; a stroke without any clears everything
};

class Painting {
 public:
  // `format` has alpha. It is used where the ground has none.
  Painting(const Rect& place, const Babl* format);

  // The strokes are painted again on it. It may be none.
  void set_ground(const Pixels& ground);

  void begin(const Paint& paint, double diameter);
  void extend(Point in_image);
  void end();
  void add(const Stroke& stroke);
  void clear() { add({}); }
  void undo();
  void redo();

  [[nodiscard]] bool is_painting() const { return is_painting_; }
  [[nodiscard]] bool can_undo() const { return count_ > 0; }
  [[nodiscard]] bool can_redo() const { return count_ < steps_.size(); }
  [[nodiscard]] const Rect& place() const { return place_; }
  [[nodiscard]] std::vector<Stroke> strokes() const;

  // The ground with the finished strokes. None if there is nothing of either.
  [[nodiscard]] Pixels pixels() const { return count_ > 0 ? steps_[count_ - 1].pixels : ground_; }
  // The ground, and the pixels after each finished stroke.
  [[nodiscard]] std::vector<Pixels> history() const;
  // With the stroke under way too. May be null.
  [[nodiscard]] GeglBuffer* shown() const { return sheet_ ? sheet_.get() : pixels().buffer(); }
  // The part of shown() that has changed since the last call.
  Rect take_changes();

 private:
  struct Step {
    Stroke stroke;
    Pixels pixels;  // after it
  };

  void open_sheet();
  void paint_segment(Point from, Point to);
  void push(Stroke stroke, Pixels pixels);
  void go_to(size_t count);

  Rect place_;
  const Babl* format_;
  Pixels ground_;
  std::vector<Step> steps_;
  size_t count_ = 0;  // of the steps that are not undone
  Owned<GeglBuffer> sheet_;
  Stroke stroke_;
  bool is_painting_ = false;
  Rect changes_;
};

}  // namespace edgewise::canvas
