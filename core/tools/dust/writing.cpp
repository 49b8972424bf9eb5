// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/writing.h"

#include <cmath>

#include "ops/maps/maps.h"

namespace edgewise::dust {
namespace {

// Lengths are in widths of the speck.
constexpr double kLetter = 3.5;
constexpr double kFarthestStroke = 2.2;  // from its middle
constexpr double kThickestStroke = 0.9;
// Parts of the speck's contrast to the ground.
constexpr float kLikeGround = 0.1F;
constexpr float kLikeInk = 0.5F;
constexpr float kFullestInk = 1.5F;
constexpr float kFaintestInk = 0.18F;  // of white
// Shares of the surroundings, and then of the ink in them.
constexpr float kLeastGround = 0.6F;
constexpr float kLeastInk = 0.025F;
constexpr float kMostUnlikeStrokes = 0.15F;

bool is_full_stop(const Mark& mark, const Image& image, const Scores& scores, uint8_t least) {
  const double width = std::sqrt(mark.pixels.size());
  const Rect middle{static_cast<int>(mark.centre.real()), static_cast<int>(mark.centre.imag()), 1,
                    1};
  const auto around = [&](double widths) {
    return middle.grown(static_cast<int>(std::ceil(widths * width)) + 2).within(image.bounds());
  };
  const Raster pixels = read_area(image, around(kLetter));
  const Map& grey = pixels.color[pixels.color.count / 2];
  const float ground =
      quantile(values_where(grey, [](int x, int y) { return x % 4 == 0 && y % 4 == 0; }), 0.5);
  float contrast = 0;
  for (const auto& [x, y] : mark.pixels) {
    const float own = grey.area().contains(x, y) ? grey(x, y) - ground : 0;
    contrast = std::abs(own) > std::abs(contrast) ? own : contrast;
  }
  if (std::abs(contrast) < kFaintestInk) {
    return false;
  }
  float bare = 0;
  float inked = 0;
  float unlike = 0;
  const Map ink = map_of(grey.area(), [&](int x, int y) {
    const float level = (grey(x, y) - ground) / contrast;
    const bool is_ink = level > kLikeInk && scores(x, y) < least;
    bare += std::abs(level) < kLikeGround ? 1 : 0;
    inked += is_ink ? 1 : 0;
    unlike += level > kFullestInk || level < -kLikeInk ? 1 : 0;
    return is_ink;
  });
  const auto all = static_cast<float>(grey.area().pixels());
  if (bare < kLeastGround * all || inked < kLeastInk * all) {
    return false;
  }
  const auto radius = static_cast<int>(std::ceil(kThickestStroke * width / 2));
  const Map thick = dilated(eroded(ink, radius), radius);
  bool is_near = false;
  for_each_pixel(around(kFarthestStroke),
                 [&](int x, int y) { is_near = is_near || ink(x, y) > 0; });
  return is_near && unlike + mean_of(values_of(thick)) * all < kMostUnlikeStrokes * inked;
}

}  // namespace

void find_full_stops(std::span<Mark> marks, const Image& image, const Scores& scores, uint8_t least,
                     const ParallelFor& parallel_for) {
  constexpr size_t kLargest = 600;  // pixels
  parallel_for(static_cast<int>(marks.size()), [&](int i) {
    Mark& mark = marks[i];
    mark.is_picture = mark.is_picture || (!mark.is_line() && mark.pixels.size() < kLargest &&
                                          is_full_stop(mark, image, scores, least));
  });
}

}  // namespace edgewise::dust
