// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>

#include "base/scratch.h"
#include "image/rect.h"

namespace edgewise {

// The widest vector of floats that any loop uses.
inline constexpr int kMaxLanes = 16;

// Widens `area` to whole vectors of a plane that covers `plane`.
constexpr Rect whole_vectors(const Rect& area, const Rect& plane) {
  return Rect::between(area.x - (area.x - plane.x) % kMaxLanes, area.y,
                       plane.x + round_up(area.right() - plane.x, kMaxLanes), area.bottom());
}

// Uninitialised values for an area of an image, addressed by the image's own coordinates.
// Rows start aligned and end with slack, so a whole vector fits at any pixel.
template <class T>
class Plane {
 public:
  Plane() = default;
  explicit Plane(const Rect& area, int channels = 1) { reset(area, channels); }
  // Filled with a value, the slack too.
  Plane(const Rect& area, int channels, T value) : Plane(area, channels) {
    std::fill_n(memory_.as<T>(), stride_ * area.height, value);
  }

  [[nodiscard]] Plane copy() const {
    Plane result(area_, channels_);
    std::copy_n(memory_.as<T>(), stride_ * area_.height, result.row(area_.y));
    return result;
  }

  // An odd number of cache lines keeps the rows of a window from evicting each other.
  static constexpr ptrdiff_t stride_for(int width, int channels = 1) {
    const int lines = (divide_up(width, kMaxLanes) + 1) * channels;
    return ptrdiff_t{lines + 1 - (lines % 2)} * kMaxLanes;
  }

  // Moves to another area, and keeps the memory if that is large enough.
  void reset(const Rect& area, int channels = 1) {
    assert(area.width >= 0 && area.height >= 0 && channels > 0);
    stride_ = stride_for(area.width, channels);
    area_ = area;
    channels_ = channels;
    const size_t bytes = sizeof(T) * static_cast<size_t>(stride_ * area.height);
    if (!memory_.suits(bytes)) {
      memory_ = Scratch(bytes);
    }
  }

  [[nodiscard]] const Rect& area() const { return area_; }
  [[nodiscard]] int channels() const { return channels_; }
  [[nodiscard]] ptrdiff_t stride() const { return stride_; }

  [[nodiscard]] T* at(int x, int y) { return memory_.as<T>() + offset(x, y); }
  [[nodiscard]] const T* at(int x, int y) const { return memory_.as<T>() + offset(x, y); }
  // Unlike at(), these are only for a pixel of the area, and never for the slack.
  T& operator()(int x, int y) {
    assert(area_.contains(x, y));
    return *at(x, y);
  }
  const T& operator()(int x, int y) const {
    assert(area_.contains(x, y));
    return *at(x, y);
  }
  [[nodiscard]] T* row(int y) { return at(area_.x, y); }
  [[nodiscard]] const T* row(int y) const { return at(area_.x, y); }

 private:
  [[nodiscard]] ptrdiff_t offset(int x, int y) const {
    assert(y >= area_.y && y < area_.bottom());
    assert(x >= area_.x && ptrdiff_t{x - area_.x} * channels_ <= stride_);
    return (y - area_.y) * stride_ + ptrdiff_t{x - area_.x} * channels_;
  }

  Scratch memory_;
  Rect area_;
  ptrdiff_t stride_ = 0;
  int channels_ = 1;
};

// Reads `count` values of a row from (x, y) on. Outside `valid`, the nearest value inside repeats.
template <class T>
void read_clamped(const Plane<T>& plane, const Rect& valid, int x, int y, int count, T* to) {
  const T* row = plane.at(valid.x, std::clamp(y, valid.y, valid.bottom() - 1));
  const int before = std::clamp(valid.x - x, 0, count);
  const int inside = std::clamp(valid.right() - x - before, 0, count - before);
  std::fill_n(to, before, row[0]);
  std::copy_n(row + std::clamp(x - valid.x, 0, valid.width), inside, to + before);
  std::fill_n(to + before + inside, count - before - inside, row[valid.width - 1]);
}

}  // namespace edgewise
