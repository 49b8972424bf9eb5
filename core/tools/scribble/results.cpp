// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/scribble/results.h"

#include <utility>

#include "filters/guided/map_filter.h"
#include "image/lab_block.h"
#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"

namespace edgewise::scribble {
namespace {

// The guided filter that feathers an edge: pixels, and a contrast so low that hair still guides it.
constexpr int kFeatherRadius = 3;
constexpr float kFeatherSmoothing = 0.01F;
// That filter leaves a faint veil on both sides. Coverage beyond these limits is made solid.
constexpr float kClear = 0.1F;
constexpr float kSolid = 0.9F;
constexpr double kPaintBlur = 0.6;  // pixels; colours meet without steps

Upsampler feathered(Raster photo, const Labels& labels, const ParallelFor& parallel_for) {
  const Map soft = guided::MapFilter(photo, kFeatherRadius, kFeatherSmoothing,
                                     parallel_for)(where_is(labels, kObject));
  std::vector<Map> maps;
  maps.push_back(map_of(photo.area(), [&](int x, int y) {
    return photo.weight(x, y) > 0 ? smooth_step(soft(x, y), kClear, kSolid) : 0;
  }));
  return {std::move(photo), std::move(maps)};
}

// Three maps of the paint, and one of how much there is. The former are multiplied by the latter.
std::vector<Map> paint_maps(const Labels& labels, const std::vector<Color>& colors, Paint paint,
                            const ColorSpace& space) {
  const int count = static_cast<int>(colors.size());
  Raster table({0, 0, count, 1}, 3);
  for (int i = 0; i < 3 * count; ++i) {
    table.color[i % 3](i / 3, 0) = colors[i / 3][i % 3];
  }
  if (paint == Paint::kColor) {
    space.to_lab(table.color, {0, 0, count, 1}, table.color);
  }
  std::vector<Map> maps;
  for (int c = 0; c <= 3; ++c) {
    Map map = map_of(labels.area(), [&](int x, int y) -> float {
      const int index = labels(x, y) - 1;
      if (index < 0) {
        return 0;
      }
      return c < 3 ? table.color[c](index, 0) : 1;
    });
    maps.push_back(paint == Paint::kColor ? blurred(map, kPaintBlur) : std::move(map));
  }
  return maps;
}

void tint(const Image& photo, const std::vector<Map>& paint, const Rect& tile, Image& output) {
  const LabBlock block(photo, tile, 0, kSerial);
  ColorPlanes result(tile, 3);
  for (int c = 0; c < 3; ++c) {
    result[c] = block.lab()[c].copy();
  }
  for_each_pixel(tile, [&](int x, int y) {
    const float amount = paint[3](x, y);
    const float own = result[0](x, y);
    const float painted = std::clamp(paint[0](x, y) / std::max(amount, kMinWeight), 1.0F, 99.0F);
    // As on a real surface, chroma fades into the shadows and the highlights.
    const float chroma =
        std::clamp(std::min(own / painted, (100 - own) / (100 - painted)), 0.0F, 1.0F);
    for (const int c : {1, 2}) {
      result[c](x, y) = (1 - amount) * result[c](x, y) + chroma * paint[c](x, y);
    }
  });
  block.write(result, output);
}

void cover(const Image& photo, std::vector<Map>& paint, const Rect& tile, Image& output) {
  Block block(photo, tile, 0, kSerial);
  Raster own;
  block.read(own.color, own.weight);
  for (int c = 0; c < 3; ++c) {
    for_each_pixel(tile, [&](int x, int y) {
      own.color[c](x, y) = (1 - paint[3](x, y)) * own.color[c](x, y) + paint[c](x, y);
    });
  }
  block.write({own.color, own.weight}, output);
}

}  // namespace

Cutout::Cutout(Raster photo, const Labels& labels, const ParallelFor& parallel_for)
    : upsampler_(feathered(std::move(photo), labels, parallel_for)) {}

Map Cutout::matte(const Image& photo, const Rect& area) const {
  return std::move(upsampler_.enlarge(photo, area)[0]);
}

void Cutout::write(const Image& photo, const Image* strokes, bool soft, Image& output,
                   const Rect& area, const ParallelFor& parallel_for) const {
  upsampler_.for_each_tile(
      photo, area, parallel_for, [&](const Rect& tile, std::vector<Map>& mask) {
        const Labels marks =
            strokes != nullptr ? read_marks(*strokes, tile) : Labels(tile, 1, kUnmarked);
        for_each_pixel(tile, [&](int x, int y) {
          float& value = mask[0](x, y);
          value = soft ? value : static_cast<float>(value > 0.5F);
          value = marks(x, y) != kUnmarked ? static_cast<float>(marks(x, y) == kObject) : value;
        });
        write_opaque(mask, tile, output);
      });
}

Recoloring::Recoloring(Raster photo, const Labels& labels, const std::vector<Color>& colors,
                       Paint paint, const ColorSpace& space)
    : paint_(paint), upsampler_(std::move(photo), paint_maps(labels, colors, paint, space)) {}

void Recoloring::write(const Image& photo, Image& output, const Rect& area,
                       const ParallelFor& parallel_for) const {
  upsampler_.for_each_tile(photo, area, parallel_for,
                           [&](const Rect& tile, std::vector<Map>& maps) {
                             if (paint_ == Paint::kColor) {
                               tint(photo, maps, tile, output);
                             } else {
                               cover(photo, maps, tile, output);
                             }
                           });
}

}  // namespace edgewise::scribble
