// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/edge.h"

#include <cmath>

#include "image/cropped_image.h"
#include "ops/blur/gaussian.h"
#include "ops/labelling/pixel_sets.h"
#include "ops/maps/maps.h"
#include "ops/maps/mask_view.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/cutout/amending.h"
#include "tools/cutout/following.h"
#include "tools/cutout/keying.h"
#include "tools/cutout/paints.h"
#include "tools/scribble/seeds.h"

namespace edgewise::cutout {
namespace {

constexpr float kSamePaint = 0.15F;
constexpr float kUnknown = 0.5F;  // where the matte looks for hair
// Odds above which hair under the brush still shows the matte its colour. Else a brush over all of
// a lock would leave only skin to learn from, and the lock would go.
constexpr float kSolidHair = 3;
constexpr int64_t kHairMapPixels = 40'000;  // the brush fades over one of them
// A small subject gets a finer matte, but the network's outline must stay within its reach.
constexpr int kMostFiner = 3;
constexpr int kMargin = 56;  // of that matte's pixels, around the subject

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
    for_each_pixel(area,
                   [&](int x, int y) { mask(x, y) = odds(x, y) > kSolidHair ? 1 : mask(x, y); });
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

// Those that add and those that take away, on the matte's raster.
std::array<Map, 2> reduced_strokes(const Image* strokes, const Rect& place, int factor,
                                   const ParallelFor& parallel_for) {
  if (!has_paint(strokes, place)) {
    const Rect area = reduced({0, 0, place.width, place.height}, factor);
    return {Map(area, 1, 0), Map(area, 1, 0)};
  }
  const Labels marks =
      scribble::read_reduced_marks(CroppedImage(*strokes, place), factor, parallel_for);
  return {where_is(marks, scribble::kObject), where_is(marks, scribble::kBackground)};
}

// The network grows unsure at the photo's border, where a body that leaves it has no edge.
Map sure_to_the_border(const Map& odds) {
  constexpr float kUnsure = 2;         // odds, to either side
  constexpr int kBordersPerSide = 85;  // three pixels of the network's mask
  const Rect area = odds.area();
  const int across = area.width / kBordersPerSide;
  const int down = area.height / kBordersPerSide;
  return map_of(area, [&](int x, int y) {
    const float inner = odds(std::clamp(x, across, area.width - 1 - across),
                             std::clamp(y, down, area.height - 1 - down));
    return odds(x, y) > -kUnsure && inner > kUnsure ? std::max(odds(x, y), inner) : odds(x, y);
  });
}

// The part of the photo in which a map that covers it is above 0.
Rect extent_of(const Map& map, const Rect& bounds) {
  const Rect box = labelling::box_of(labelling::pixels_of(map));
  const auto across = [&](int x) {
    return static_cast<int>(int64_t{x} * bounds.width / map.area().width);
  };
  const auto down = [&](int y) {
    return static_cast<int>(int64_t{y} * bounds.height / map.area().height);
  };
  return Rect::between(across(box.x), down(box.y), across(box.right()), down(box.bottom()));
}

Rect steadied(const Rect& extent, const Rect& earlier) {
  // Parts of its mean side. What sticks out must stay well within the margin.
  constexpr double kMostGrown = 0.03;
  constexpr double kMostShrunk = 0.25;
  const auto holds = [side = std::sqrt(earlier.pixels())](const Rect& outer, const Rect& inner,
                                                          double slack) {
    return inner.within(outer.grown(static_cast<int>(slack * side))) == inner;
  };
  return !earlier.empty() && holds(earlier, extent, kMostGrown) &&
                 holds(extent, earlier, kMostShrunk)
             ? earlier
             : extent;
}

}  // namespace

Rect frame_of(const Map& odds, const Rect& bounds, const Rect& earlier) {
  return steadied(extent_of(sure_to_the_border(odds), bounds), earlier);
}

Edge::Edge(const Image& photo, Map odds, const Image* strokes, const ParallelFor& parallel_for,
           const Rect& frame)
    : odds_(sure_to_the_border(odds)) {
  const Rect bounds = photo.bounds();
  const Map hair = near_hair(photo, strokes, parallel_for);
  const Rect subject = steadied(extent_of(odds_, bounds).joined(extent_of(hair, bounds)), frame);
  const int coarsest = matte::MeasuredMatte::usual_factor(bounds);
  const int factor = std::max(
      matte::MeasuredMatte::usual_factor(subject.grown(kMargin * coarsest / 2).within(bounds)),
      divide_up(coarsest, kMostFiner));
  const Rect cells = over(subject.grown(kMargin * factor).within(bounds), factor);
  place_ = under(cells, factor).within(bounds);

  const auto amend = [&](const Raster& small, Map& matte) {
    const auto on_cells = [&](const Map& map) {
      const Map part = stretched_onto(map, reduced(bounds, factor), cells);
      return map_of(small.area(), [&](int x, int y) { return part(cells.x + x, cells.y + y); });
    };
    const Map own_odds = on_cells(odds_);
    const Map own_hair = on_cells(hair);
    const Focus focus(small);
    hold_to_odds(focus, own_odds, own_hair, matte);
    remove_veil(own_hair, matte);
    remove_wide_finds(own_odds, own_hair, matte);
    remove_islands(own_odds, own_hair, matte);
    auto [slopes, confusion] = key_on_plain_ground(small, own_hair, matte, parallel_for);
    hold_to_outline(own_odds, confusion, matte);
    const auto [white, black] = reduced_strokes(strokes, place_, factor, parallel_for);
    follow_strokes(small, own_odds, white, 1, matte);
    open_gaps(small, black, matte);
    follow_strokes(small, own_odds, black, -1, matte);
    soften_like_photo(focus, matte, slopes);
    fade_around(white, 1, focus.soft, matte);
    fade_around(black, -1, focus.soft, matte);
    return std::move(slopes);
  };
  const MaskView rough(photo, [&](const Rect& part) {
    return rough_mask(stretched_onto(odds_, bounds, part), strokes);
  });
  measured_.emplace(CroppedImage(rough, place_), CroppedImage(photo, place_), factor, amend,
                    parallel_for);
}

Map Edge::matte(const Image& photo, const Image* strokes, const Rect& area,
                const matte::Finish& finish) const {
  Map mask = rough_mask(stretched_onto(odds_, photo.bounds(), area), strokes);
  if (const Rect inside = area.within(place_); measured_ && !inside.empty()) {
    Map own = map_of(inside.moved(-place_.x, -place_.y),
                     [&](int x, int y) { return mask(x + place_.x, y + place_.y); });
    measured_->refine(CroppedImage(photo, place_), finish, own);
    for_each_pixel(inside, [&](int x, int y) { mask(x, y) = own(x - place_.x, y - place_.y); });
  }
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
