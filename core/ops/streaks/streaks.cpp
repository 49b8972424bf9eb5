// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/streaks/streaks.h"

#include "ops/maps/maps.h"
#include "ops/pyramid/pyramid.h"

namespace edgewise {
namespace {

constexpr int kLeastSide = 256;  // pixels; across less, a pole or a wire can be as straight
constexpr int kStrips = 16;
constexpr int kStripWidth = 3;           // pixels
constexpr float kLeastContrast = 0.02F;  // five levels of 8 bits
constexpr float kLeastRoom = 0.1F;       // to white or black; with less, a streak need not show
constexpr float kLeastShown = 0.92F;     // of the places where it can show
constexpr double kFrameShare = 0.03;     // of the side; a line so near the border is a frame
constexpr size_t kMostStreaks = 6;       // in one direction; more are ruled lines or a pattern

Rect transposed(const Rect& area) { return {area.y, area.x, area.height, area.width}; }

// `samples` is negative where nothing can be seen.
bool is_streak(const Map& samples, int y, bool is_light) {
  const auto value = [&](int x, int row) {
    return is_light ? samples(x, row) : 1 - samples(x, row);
  };
  for (int distance = 1; distance <= kWidestStreak; ++distance) {
    int possible = 0;
    int shown = 0;
    for (int x = 0; x < samples.area().width; ++x) {
      const float ground = std::max(value(x, y - distance), value(x, y + distance));
      if (ground < 1 - kLeastRoom &&
          std::min({samples(x, y - distance), samples(x, y), samples(x, y + distance)}) >= 0) {
        ++possible;
        shown += value(x, y) > ground + kLeastContrast ? 1 : 0;
      }
    }
    if (2 * possible >= samples.area().width &&
        static_cast<float>(shown) >= kLeastShown * static_cast<float>(possible)) {
      return true;
    }
  }
  return false;
}

// The brightness in strips that cross every row, side by side. With `of_columns`, the image is
// turned first.
Map samples_of(const Image& image, bool of_columns, const ParallelFor& parallel_for) {
  const Rect bounds = of_columns ? transposed(image.bounds()) : image.bounds();
  Map samples({0, 0, kStrips * kStripWidth, bounds.height}, 1, 0);
  parallel_for(kStrips, [&](int i) {
    const Rect strip{(2 * i + 1) * bounds.width / (2 * kStrips), 0, kStripWidth, bounds.height};
    const Raster pixels = read_area(image, of_columns ? transposed(strip) : strip);
    for_each_pixel(pixels.area(), [&](int x, int y) {
      samples(i * kStripWidth + (of_columns ? y : x) - strip.x, of_columns ? x : y) =
          pixels.weight(x, y) > 0 ? std::max(luma_at(pixels.color, x, y), 0.0F) : -1;
    });
  });
  return samples;
}

std::vector<Streak> streaks_along(const Image& image, bool of_columns,
                                  const ParallelFor& parallel_for) {
  const Map samples = samples_of(image, of_columns, parallel_for);
  const Rect bounds = of_columns ? transposed(image.bounds()) : image.bounds();
  const auto frame = static_cast<int>(kFrameShare * bounds.height);
  std::vector<Streak> streaks;
  for (const bool is_light : {true, false}) {
    for (int y = frame; y < bounds.height - frame; ++y) {
      const int first = y;
      while (y < bounds.height - frame && is_streak(samples, y, is_light)) {
        ++y;
      }
      if (const Rect rows{0, first, bounds.width, y - first};
          y > first && rows.height <= kWidestStreak) {
        streaks.push_back({of_columns ? transposed(rows) : rows, is_light});
      }
    }
  }
  return streaks.size() > kMostStreaks ? std::vector<Streak>() : streaks;
}

void bridge(const Rect& streak, Raster& pixels) {
  const bool is_row = streak.width > streak.height;
  for_each_pixel(streak.within(pixels.area()), [&](int x, int y) {
    const auto [x0, y0] = is_row ? std::pair(x, streak.y - 1) : std::pair(streak.x - 1, y);
    const auto [x1, y1] = is_row ? std::pair(x, streak.bottom()) : std::pair(streak.right(), y);
    if (!pixels.area().contains(x0, y0) || !pixels.area().contains(x1, y1)) {
      return;
    }
    const float first = pixels.weight(x0, y0) * static_cast<float>(x1 - x + y1 - y);
    const float second = pixels.weight(x1, y1) * static_cast<float>(x - x0 + y - y0);
    if (pixels.weight(x, y) > 0 && first + second > 0) {
      for (Map& plane : pixels.color.all()) {
        plane(x, y) = (first * plane(x0, y0) + second * plane(x1, y1)) / (first + second);
      }
    }
  });
}

}  // namespace

std::vector<Streak> find_streaks(const Image& image, const ParallelFor& parallel_for) {
  if (std::min(image.bounds().width, image.bounds().height) < kLeastSide) {
    return {};
  }
  std::vector<Streak> streaks = streaks_along(image, false, parallel_for);
  std::ranges::copy(streaks_along(image, true, parallel_for), std::back_inserter(streaks));
  return streaks;
}

void bridge_streaks(std::span<const Streak> streaks, Raster& pixels) {
  for (const Streak& streak : streaks) {
    bridge(streak.area, pixels);
  }
}

}  // namespace edgewise
