// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/scribble/correction.h"

#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"

namespace edgewise::scribble {
namespace {

constexpr float kReach = 0.08F;   // of the longer side; a stroke changes nothing farther away
constexpr float kStroked = 0.2F;  // of a raster's pixel; a thin stroke covers more

}  // namespace

Labels strokes_on(const Rect& area, const Marks& marks) {
  const Map white = resized_onto(marks.white, area);
  const Map black = resized_onto(marks.black, area);
  return labels_of(area, [&](int x, int y) {
    if (std::max(white(x, y), black(x, y)) < kStroked) {
      return kUnmarked;
    }
    return white(x, y) > black(x, y) ? kObject : kBackground;
  });
}

Labels find_object(const Pyramid& photo, const Labels& strokes, bool connected,
                   const ParallelFor& parallel_for) {
  return spread(photo, {strokes.copy()}, connected, parallel_for, Evidence::kColorsAndPatterns);
}

Labels corrected(const Pyramid& photo, const Labels& object, const Labels& earlier,
                 const Labels& strokes, const ParallelFor& parallel_for) {
  const Rect area = object.area();
  const Map fresh = map_of(area, [&](int x, int y) { return strokes(x, y) != earlier(x, y); });
  // Near a stroke, all that is not yet on its side is decided again.
  const auto distance_from_strokes = [&](Label but_for) {
    return labelling::distance_from(
        map_of(area, [&](int x, int y) { return fresh(x, y) > 0 && strokes(x, y) != but_for; }));
  };
  const std::array distances{distance_from_strokes(kBackground), distance_from_strokes(kObject)};
  const float reach = kReach * static_cast<float>(photo.levels[0].longer_side());
  const auto is_open = [&](int x, int y) { return distances[object(x, y)](x, y) < reach; };
  const Seeds seeds{labels_of(area,
                              [&](int x, int y) {
                                return strokes(x, y) != kUnmarked || is_open(x, y) ? strokes(x, y)
                                                                                   : object(x, y);
                              }),
                    2, false};
  if (!has_label(seeds.labels, kObject)) {
    throw Error(kNoSubjectLeft);
  }
  const Labels proposed = spread(photo, seeds, false, parallel_for);
  const Map zone = joined_to_strokes(
      map_of(area, [&](int x, int y) { return is_open(x, y) && proposed(x, y) != object(x, y); }),
      fresh);
  return labels_of(area,
                   [&](int x, int y) { return zone(x, y) > 0 ? proposed(x, y) : object(x, y); });
}

}  // namespace edgewise::scribble
