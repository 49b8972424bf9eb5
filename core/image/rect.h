// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>

namespace edgewise {

// Both take a value that is not negative.
constexpr int divide_up(int value, int step) { return (value + step - 1) / step; }
constexpr int round_up(int value, int step) { return divide_up(value, step) * step; }

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  static constexpr Rect between(int left, int top, int right, int bottom) {
    return {left, top, std::max(0, right - left), std::max(0, bottom - top)};
  }

  [[nodiscard]] constexpr int right() const { return x + width; }
  [[nodiscard]] constexpr int bottom() const { return y + height; }
  [[nodiscard]] constexpr bool empty() const { return width <= 0 || height <= 0; }
  [[nodiscard]] constexpr int64_t pixels() const { return int64_t{width} * height; }

  [[nodiscard]] constexpr Rect moved(int dx, int dy) const {
    return {x + dx, y + dy, width, height};
  }

  [[nodiscard]] constexpr Rect grown(int margin) const {
    return between(x - margin, y - margin, right() + margin, bottom() + margin);
  }

  [[nodiscard]] constexpr Rect within(const Rect& other) const {
    return between(std::max(x, other.x), std::max(y, other.y), std::min(right(), other.right()),
                   std::min(bottom(), other.bottom()));
  }

  // The smallest rectangle that holds both.
  [[nodiscard]] constexpr Rect joined(const Rect& other) const {
    if (empty() || other.empty()) {
      return empty() ? other : *this;
    }
    return between(std::min(x, other.x), std::min(y, other.y), std::max(right(), other.right()),
                   std::max(bottom(), other.bottom()));
  }

  [[nodiscard]] constexpr bool contains(int column, int row) const {
    return column >= x && column < right() && row >= y && row < bottom();
  }

  constexpr bool operator==(const Rect&) const = default;
};

template <class Visit>
void for_each_pixel(const Rect area, const Visit& visit) {
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = area.x; x < area.right(); ++x) {
      visit(x, y);
    }
  }
}

}  // namespace edgewise
