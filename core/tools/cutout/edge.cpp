// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/edge.h"

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/maps/mask_view.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/cutout/paints.h"
#include "tools/scribble/seeds.h"

namespace edgewise::cutout {
namespace {

constexpr float kSamePaint = 0.15F;
constexpr float kUnknown = 0.5F;  // where the matte looks for hair
// Between these odds the network's word takes over from the matte, which would see through a cheek
// of the background's colour. Loose hair lies outside, so there it must be surer.
constexpr std::array kSurelyIn{1.0F, 3.5F};
constexpr std::array kSurelyOut{3.0F, 7.0F};
// Under the Hair brush it keeps only what is plainly solid. That fades over a part of the photo.
constexpr std::array kPlainlyIn{7.0F, 11.0F};
constexpr int64_t kHairMapPixels = 40'000;

// Sets the mask to `value` under that paint.
void lay(const Raster& strokes, const Paint& paint, float value, Map& mask) {
  for_each_pixel(mask.area(), [&](int x, int y) {
    if (strokes.weight(x, y) > 0 &&
        scribble::difference(scribble::color_at(strokes, x, y), paint) < kSamePaint) {
      mask(x, y) = value;
    }
  });
}

bool has_paint(const Image* strokes, const Rect& area) {
  return strokes != nullptr && !strokes->is_blank(area);
}

Map rough_mask(const Map& odds, const Image* strokes) {
  const Rect& area = odds.area();
  Map mask = map_of(area, [&](int x, int y) { return odds(x, y) > 0; });
  if (has_paint(strokes, area) && strokes->colors() > 1) {
    lay(read_area(*strokes, area), kHairPaint, kUnknown, mask);
  }
  return mask;
}

Map near_hair(const Image& photo, const Image* strokes, const ParallelFor& parallel_for) {
  if (!has_paint(strokes, photo.bounds())) {
    return {{0, 0, 1, 1}, 1, 0};
  }
  const MaskView hair(photo, [&](const Rect& area) {
    Map mask(area, 1, 0);
    if (has_paint(strokes, area)) {
      lay(read_area(*strokes, area), kHairPaint, 1, mask);
    }
    return mask;
  });
  return blurred(
      dilated(
          read_reduced(hair, reduction_for(photo.bounds(), kHairMapPixels), parallel_for).color[0],
          1),
      1);
}

}  // namespace

Edge::Edge(const Image& photo, Map odds, const Image* strokes, const ParallelFor& parallel_for)
    : odds_(std::move(odds)),
      hair_(near_hair(photo, strokes, parallel_for)),
      measured_(MaskView(photo,
                         [&](const Rect& area) {
                           return rough_mask(stretched_onto(odds_, photo.bounds(), area), strokes);
                         }),
                photo, parallel_for) {}

Map Edge::matte(const Image& photo, const Image* strokes, const Rect& area,
                const matte::Finish& finish) const {
  const Map odds = stretched_onto(odds_, photo.bounds(), area);
  const Map hair = stretched_onto(hair_, photo.bounds(), area);
  Map mask = rough_mask(odds, strokes);
  measured_.refine(photo, finish, mask);
  for_each_pixel(area, [&](int x, int y) {
    if (const float own = odds(x, y); own > 0 && mask(x, y) < 1) {
      mask(x, y) = std::max(mask(x, y),
                            std::lerp(smooth_step(own, kSurelyIn[0], kSurelyIn[1]),
                                      smooth_step(own, kPlainlyIn[0], kPlainlyIn[1]), hair(x, y)));
    } else if (own < 0 && mask(x, y) > 0) {
      mask(x, y) = std::min(mask(x, y),
                            1 - (1 - hair(x, y)) * smooth_step(-own, kSurelyOut[0], kSurelyOut[1]));
    }
  });
  if (has_paint(strokes, area)) {
    const Labels marks = scribble::read_marks(*strokes, area);
    for_each_pixel(area, [&](int x, int y) {
      if (marks(x, y) != scribble::kUnmarked) {
        mask(x, y) = marks(x, y) == scribble::kObject ? 1 : 0;
      }
    });
    const Raster paints = read_area(*strokes, area);
    lay(paints, kExactlyInPaint, 1, mask);
    lay(paints, kExactlyOutPaint, 0, mask);
  }
  return mask;
}

}  // namespace edgewise::cutout
