// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/lines.h"

#include <cmath>
#include <limits>

#include "ops/blur/gaussian.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::grain {
namespace {

// Contrasts, as multiples of the texture's.
constexpr float kFringe = 1.6F;  // even grain, like that of paper, hardly gets there
// From here on a pixel differs from the base, and fully from twice that.
constexpr float kInk = 1.5F;
// A texture with this contrast is itself made of blades or leaves. The limits are twice as high for
// it, and rise further with the square.
constexpr float kRough = 0.04F;
constexpr float kMarginBlur = 0.6F;  // pixels; a line may lie anywhere within its pixel of the copy
constexpr float kMarginGain = 4;

// Ink differs from its surroundings by this multiple of the texture's whole contrast, and by at
// least so much, which no freckle does.
constexpr float kInkOverTexture = 6;
constexpr float kFaintestInk = 0.26F;
constexpr float kFringeOfInk = 0.55F;    // of that difference
constexpr float kLeastInkLength = 0.7F;  // over the size
constexpr int kCellsInSize = 2;          // of the grid on which the surroundings are averaged

constexpr float kCalmReach = 0.012F;  // of the longer side; finds the paper between lines of text
constexpr int kLeastCalmReach = 6;    // a level's pixels; wider than the ridge that an edge makes
constexpr int kCalmCells = 3;         // over that reach; each must be large enough to hold a mean
constexpr float kLeastCover = 0.1F;   // a cell with less weight says nothing

// Marks the blobs above `fringe` for which keeps(peak, length) holds.
template <class Keeps>
Map chosen_blobs(const Map& contrast, float fringe, const Keeps& keeps) {
  Map chosen(contrast.area(), 1, 0);
  labelling::for_each_blob(contrast, fringe, [&](const std::vector<labelling::Point>& pixels) {
    Rect box;
    float peak = 0;
    for (const auto& [x, y] : pixels) {
      box = box.joined({x, y, 1, 1});
      peak = std::max(peak, contrast(x, y));
    }
    if (keeps(peak, std::hypot(box.width, box.height))) {
      for (const auto& [x, y] : pixels) {
        chosen(x, y) = 1;
      }
    }
  });
  return chosen;
}

}  // namespace

Map energy_up_to(const ColorPlanes& color, const Map& weight, double size,
                 const ParallelFor& parallel_for) {
  const Rect area = weight.area();
  const int step = static_cast<int>(
      std::clamp(size / kCellsInSize, 1.0, 1.0 * std::max(area.width, area.height)));
  const auto blur = [&](const Map& map) {
    return blurred(averaged_onto(map, reduced(area, step)),
                   std::min(size / step, 2.0 * kCellsInSize));
  };
  const Map total = blur(weight);
  ColorPlanes means;
  means.count = color.count;
  parallel_for(color.count, [&](int c) {
    means[c] = stretched_onto(quotient(blur(product(color[c], weight)), total), area);
  });
  return mean_square_between(color, means);
}

Map without_ridges(const Map& energy, const Raster& level, float gain, float widening) {
  const float radius =
      widening *
      std::max<float>(kCalmReach * static_cast<float>(level.longer_side()), kLeastCalmReach);
  const Rect grid = reduced(energy.area(), static_cast<int>(radius / kCalmCells));
  const Map weights = averaged_onto(level.weight, grid);
  const Map means = quotient(averaged_onto(product(energy, level.weight), grid), weights);
  constexpr float kUnknown = std::numeric_limits<float>::max();
  const Map least = eroded(
      map_of(grid,
             [&](int x, int y) { return weights(x, y) > kLeastCover ? means(x, y) : kUnknown; }),
      kCalmCells);
  const Map known =
      map_of(grid, [&](int x, int y) { return least(x, y) < kUnknown ? gain * least(x, y) : 0; });
  return stretched_onto(blurred(dilated(known, kCalmCells), 1), energy.area());
}

Map find_lines(const Map& energy, const Map& texture, const LineRule& rule) {
  const Map contrast = map_of(energy.area(), [&](int x, int y) {
    const float usual = texture(x, y) + kFaintestDetail * kFaintestDetail;
    return std::sqrt(energy(x, y) / usual) / (kFringe * (1 + usual / (kRough * kRough)));
  });
  return chosen_blobs(contrast, 1, [&](float peak, double length) {
    return (peak > rule.least_peak && length >= rule.least_length) || peak > rule.peak_of_dot;
  });
}

Map find_ink(const ColorPlanes& color, const Map& weight, const Map& contrast, double size,
             const ParallelFor& parallel_for) {
  bool found = false;
  const auto against = [&](const Map& ground) {
    const Map squares = energy_up_to(color, ground, size, parallel_for);
    const Map gaps = map_of(weight.area(), [&](int x, int y) {
      return weight(x, y) * std::sqrt(squares(x, y)) /
             std::max(kInkOverTexture * contrast(x, y), kFaintestInk);
    });
    return chosen_blobs(gaps, kFringeOfInk, [&](float peak, double length) {
      const bool is_ink = peak > 1 && length >= kLeastInkLength * size;
      found = found || is_ink;
      return is_ink;
    });
  };
  Map ink = against(weight);
  // The ink darkens that first mean, so the paper beside it stands out too.
  return found ? dilated(against(without(weight, ink)), 1) : std::move(ink);
}

void restore_lines(const StudyCopy& copy, const Map& lines, const Map& texture, Base& base,
                   const ParallelFor& parallel_for) {
  const ColorPlanes& color = copy.pixels.color;
  Map ink(lines.area(), 1, 0);
  for_each_pixel(lines.area(), [&](int x, int y) {
    if (lines(x, y) > 0) {
      float squares = 0;
      for (int c = 0; c < color.count; ++c) {
        const float gap = base.taken_from(color, c, x, y);
        squares += gap * gap / static_cast<float>(color.count);
      }
      const float usual = texture(x, y) + kFaintestDetail * kFaintestDetail;
      ink(x, y) = smooth_step(std::sqrt((squares + copy.variance(x, y)) / usual), kInk, 2 * kInk);
    }
  });
  const Map spread = blurred(ink, kMarginBlur, parallel_for);
  base.restore(map_of(lines.area(),
                      [&](int x, int y) { return std::min(kMarginGain * spread(x, y), 1.0F); }),
               parallel_for);
}

}  // namespace edgewise::grain
