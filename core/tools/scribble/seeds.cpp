// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/scribble/seeds.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <mutex>

#include "base/error.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"

namespace edgewise::scribble {
namespace {

constexpr float kOpaque = 0.5F;
constexpr float kSamePaint = 0.02F;
constexpr size_t kMaxPaints = 255;
constexpr size_t kMaxShades = 50'000;
// From 0 to 1. The wide gap between them lets a mid-grey ground stay unmarked.
constexpr float kDarkestWhite = 0.75F;
constexpr float kLightestBlack = 0.25F;

Labels reduce_marks(const Rect& bounds, int factor, const ParallelFor& parallel_for,
                    const std::function<Labels(const Rect&)>& marks_in) {  // empty for none
  Labels labels(reduced(bounds, factor), 1, kUnmarked);
  for_each_tile(labels.area(), divide_up(256, factor), divide_up(128, factor), parallel_for,
                [&](const Rect& cells) {
                  const Labels marks = marks_in(under(cells, factor).within(bounds));
                  for_each_pixel(marks.area(), [&](int x, int y) {
                    if (marks(x, y) != kUnmarked) {
                      labels(x / factor, y / factor) = marks(x, y);
                    }
                  });
                });
  return labels;
}

// Whether a pixel lies between two other paints, as on a brush's soft edge.
bool is_blend(const Raster& pixels, int x, int y) {
  const Color own = color_at(pixels, x, y);
  const auto lies_between = [&](int dx, int dy) {
    if (!pixels.area().contains(x - dx, y - dy) || !pixels.area().contains(x + dx, y + dy) ||
        std::min(pixels.weight(x - dx, y - dy), pixels.weight(x + dx, y + dy)) < kOpaque) {
      return false;
    }
    const Color before = color_at(pixels, x - dx, y - dy);
    const Color after = color_at(pixels, x + dx, y + dy);
    const float nearer = std::min(difference(own, before), difference(own, after));
    constexpr float kRounding = 0.003F;  // just under a step of 8 bits
    return nearer > kRounding && difference(before, after) > nearer;
  };
  return lies_between(1, 0) || lies_between(0, 1) || lies_between(1, 1) || lies_between(1, -1);
}

struct Shade {
  Color color{};
  int64_t pure = 0;  // pixels
  int64_t blended = 0;
};
using Shades = std::map<std::array<int, 3>, Shade>;

void count(const Shade& more, Shades& shades) {
  const auto level = [&](int c) {
    return static_cast<int>(std::lround(255 * std::clamp(more.color[c], -1e3F, 1e3F)));
  };
  Shade& shade =
      shades.try_emplace({level(0), level(1), level(2)}, Shade{more.color}).first->second;
  shade = {std::max(shade.color, more.color), shade.pure + more.pure, shade.blended + more.blended};
  if (shades.size() > kMaxShades) {
    throw Error(
        translatable("The strokes layer has far too many colors. Paint a few strokes on an "
                     "empty, transparent layer."));
  }
}

// The commonest first.
std::vector<Shade> count_shades(const Image& strokes, const ParallelFor& parallel_for) {
  Shades all;
  std::mutex mutex;
  for_each_block(strokes.bounds(), 1, parallel_for, [&](const Rect& tile, const ParallelFor&) {
    if (strokes.is_blank(tile)) {
      return;
    }
    const Raster pixels = read_area(strokes, tile.grown(1).within(strokes.bounds()));
    Shades some;
    for_each_pixel(tile, [&](int x, int y) {
      if (pixels.weight(x, y) >= kOpaque) {
        const int blended = is_blend(pixels, x, y) ? 1 : 0;
        count({color_at(pixels, x, y), 1 - blended, blended}, some);
      }
    });
    const std::scoped_lock lock(mutex);
    for (const auto& [key, shade] : some) {
      count(shade, all);
    }
  });
  std::vector<Shade> shades;
  for (const auto& [key, shade] : all) {
    shades.push_back(shade);
  }
  std::ranges::stable_sort(shades, std::greater{}, &Shade::pure);
  return shades;
}

int find_paint(const std::vector<Color>& paints, const Color& color) {
  const auto found = std::ranges::find_if(
      paints, [&](const Color& paint) { return difference(paint, color) < kSamePaint; });
  return found == paints.end() ? -1 : static_cast<int>(found - paints.begin());
}

std::vector<Color> find_paints(const Image& strokes, const std::optional<Color>& ground,
                               const ParallelFor& parallel_for) {
  const std::vector<Shade> shades = count_shades(strokes, parallel_for);
  int64_t covered = 0;
  std::vector<Color> paints;
  for (const Shade& shade : shades) {
    covered += shade.pure + shade.blended;
    constexpr int kSmallestDab = 4;  // pixels; fewer are what a soft brush leaves by chance
    const bool is_paint =
        paints.empty() || (shade.pure >= kSmallestDab && shade.pure > 2 * shade.blended);
    if (is_paint && paints.size() < kMaxPaints && find_paint(paints, shade.color) < 0) {
      paints.push_back(shade.color);
    }
  }
  // Beside transparency, a wide fill is a paint like any other.
  if (ground && covered == strokes.bounds().pixels()) {
    std::erase_if(paints,
                  [&](const Color& paint) { return difference(paint, *ground) < kSamePaint; });
  }
  if (paints.empty()) {
    throw Error(
        translatable("There are no strokes. Paint a stroke of its new color on each part "
                     "of the photo, on a transparent layer."));
  }
  return paints;
}

}  // namespace

Labels halved_marks(const Labels& labels) {
  return reduce_marks(labels.area(), 2, kSerial, [&](const Rect& area) {
    return labels_of(area, [&](int x, int y) { return labels(x, y); });
  });
}

Labels read_marks(const Image& strokes, const Rect& area) {
  const Raster pixels = read_area(strokes, area);
  return labels_of(area, [&](int x, int y) {
    if (pixels.weight(x, y) < kOpaque) {
      return kUnmarked;
    }
    const auto [darkest, lightest] = std::ranges::minmax(color_at(pixels, x, y));
    if (darkest > kDarkestWhite) {
      return kObject;
    }
    return lightest < kLightestBlack ? kBackground : kUnmarked;
  });
}

Labels read_reduced_marks(const Image& strokes, int factor, const ParallelFor& parallel_for) {
  return reduce_marks(strokes.bounds(), factor, parallel_for, [&](const Rect& area) {
    return strokes.is_blank(area) ? Labels() : read_marks(strokes, area);
  });
}

Seeds read_object_seeds(const Image& strokes, int factor, const ParallelFor& parallel_for) {
  Seeds seeds{read_reduced_marks(strokes, factor, parallel_for)};
  if (!has_label(seeds.labels, kObject)) {
    throw Error(
        translatable("No stroke marks the object. Paint white on the object and black on "
                     "the background, on a transparent layer."));
  }
  return seeds;
}

Seeds read_mask_seeds(const Image& mask, int factor, const ParallelFor& parallel_for) {
  const Raster small = read_reduced(mask, factor, parallel_for);
  const Map values =
      map_of(small.area(), [&](int x, int y) { return small.color[0](x, y) * small.weight(x, y); });
  // A faint or tiny selection still marks something.
  const float most = quantile(values_of(values), 1);
  if (most <= 0) {
    throw Error(translatable("Nothing of the layer is selected. Select a part of it first."));
  }
  return {labels_of(small.area(),
                    [&](int x, int y) { return values(x, y) > most / 2 ? kObject : kBackground; })};
}

PaintSeeds read_paint_seeds(const Image& strokes, const std::optional<Color>& ground, int factor,
                            Paint paint, bool keep_background, const ParallelFor& parallel_for) {
  std::vector<Color> paints = find_paints(strokes, ground, parallel_for);
  Labels labels = reduce_marks(strokes.bounds(), factor, parallel_for, [&](const Rect& area) {
    if (strokes.is_blank(area)) {
      return Labels();
    }
    const Raster pixels = read_area(strokes, area.grown(1).within(strokes.bounds()));
    return labels_of(area, [&](int x, int y) {
      const int index =
          pixels.weight(x, y) >= kOpaque ? find_paint(paints, color_at(pixels, x, y)) : -1;
      const bool is_edge = index >= 0 && paints.size() > 1 && is_blend(pixels, x, y);
      return index < 0 || is_edge ? kUnmarked : index + 1;
    });
  });
  const int count = static_cast<int>(paints.size()) + 1;
  // One colour is meant for one object. But a depth map with a piece of the photo is of no use.
  const bool guess = keep_background || (paints.size() == 1 && paint == Paint::kColor);
  return {{std::move(labels), count, guess}, std::move(paints)};
}

}  // namespace edgewise::scribble
