// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/edge.h"

#include "ops/maps/maps.h"
#include "ops/maps/mask_view.h"
#include "ops/resample/enlarge.h"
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

}  // namespace

Edge::Edge(const Image& photo, Map odds, const Image* strokes, const ParallelFor& parallel_for)
    : odds_(std::move(odds)),
      measured_(MaskView(photo,
                         [&](const Rect& area) {
                           return rough_mask(stretched_onto(odds_, photo.bounds(), area), strokes);
                         }),
                photo, parallel_for) {}

Map Edge::matte(const Image& photo, const Image* strokes, const Rect& area,
                const matte::Finish& finish) const {
  const Map odds = stretched_onto(odds_, photo.bounds(), area);
  const Map rough = rough_mask(odds, strokes);
  Map mask = rough.copy();
  measured_.refine(photo, finish, mask);
  for_each_pixel(area, [&](int x, int y) {
    if (mask(x, y) != rough(x, y) && rough(x, y) != kUnknown) {
      mask(x, y) = std::clamp(mask(x, y), smooth_step(odds(x, y), kSurelyIn[0], kSurelyIn[1]),
                              1 - smooth_step(-odds(x, y), kSurelyOut[0], kSurelyOut[1]));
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
