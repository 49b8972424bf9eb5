// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/correction.h"

#include "base/error.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/maps/mask_view.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/cutout/edge.h"
#include "tools/cutout/subject_odds.h"
#include "tools/scribble/correction.h"
#include "tools/scribble/results.h"

namespace edgewise::subject {
namespace {

using scribble::kBackground;
using scribble::kObject;

using Shares = std::function<Map(const Rect& area)>;

// A raster's pixels. Around a change, the new matte takes over from the old one across as many.
constexpr int kSeam = 3;

// A correction, and where it counts. `zone` is 0 or 1, and covers `covered` of the photo.
struct Change {
  Shares matte;
  Map zone;
  Rect covered;
};

Shares edge_of(const Image& photo, Map odds, const ParallelFor& parallel_for) {
  return [&photo,
          edge = std::make_shared<cutout::Edge>(photo, std::move(odds), nullptr, parallel_for)](
             const Rect& area) { return edge->matte(photo, nullptr, area); };
}

Shares edge_of(const Image& photo, Raster raster, const Labels& labels,
               const ParallelFor& parallel_for) {
  return
      [&photo, edge = std::make_shared<scribble::Cutout>(std::move(raster), labels, parallel_for)](
          const Rect& area) { return edge->matte(photo, area); };
}

// NOLINTBEGIN(*.NewDeleteLeaks): the analyzer loses a std::function in an aggregate
Change by_network(const Image& photo, const Image& old, const Marks& before, const Marks& now,
                  const cutout::Segmenter& segmenter, const ParallelFor& parallel_for) {
  const Map earlier =
      cutout::odds_of_mask(read_patch(old, old.bounds(), parallel_for), photo.bounds());
  Map odds = cutout::corrected(earlier, before, now, segmenter);
  Map zone =
      map_of(odds.area(), [&](int x, int y) { return (odds(x, y) > 0) != (earlier(x, y) > 0); });
  if (is_blank(odds)) {
    throw Error(scribble::kNoSubjectLeft);
  }
  return {edge_of(photo, std::move(odds), parallel_for), std::move(zone), photo.bounds()};
}

Change by_colors(const Image& photo, const Image& old, const Marks& before, const Marks& now,
                 const ParallelFor& parallel_for) {
  scribble::Pyramid pyramid(photo, parallel_for);
  const Rect area = pyramid.levels[0].area();
  const int factor = pyramid.factor();
  const Raster shares = read_reduced(old, factor, parallel_for);
  const Labels object = labels_of(
      area, [&](int x, int y) { return shares.color[0](x, y) > 0.5F ? kObject : kBackground; });
  const Labels earlier = scribble::strokes_on(area, before);
  const Labels strokes = scribble::strokes_on(area, now);
  const Labels labels = scribble::corrected(pyramid, object, earlier, strokes, parallel_for);
  Map zone = map_of(area, [&](int x, int y) {
    return labels(x, y) != object(x, y) || strokes(x, y) != earlier(x, y);
  });
  return {edge_of(photo, std::move(pyramid.levels[0]), labels, parallel_for), std::move(zone),
          under(area, factor)};
}
// NOLINTEND(*.NewDeleteLeaks)

}  // namespace

Model from_strokes(const Image& photo, const Marks& marks, const cutout::Segmenter* segmenter,
                   const ParallelFor& parallel_for) {
  if (is_blank(marks.white)) {
    throw Error(scribble::kOnlyBlackStrokes);
  }
  Shares matte;
  if (segmenter != nullptr) {
    matte = edge_of(photo,
                    cutout::corrected(cutout::blank_odds(photo.bounds()), Marks(marks.white.area()),
                                      marks, *segmenter),
                    parallel_for);
  } else {
    scribble::Pyramid pyramid(photo, parallel_for);
    const Labels labels = scribble::find_object(
        pyramid, scribble::strokes_on(pyramid.levels[0].area(), marks), true, parallel_for);
    matte = edge_of(photo, std::move(pyramid.levels[0]), labels, parallel_for);
  }
  return take_exactly(photo, MaskView(photo, matte), parallel_for);
}

Model corrected(const Image& photo, const Model& model, const Marks& before, const Marks& now,
                const cutout::Segmenter* segmenter, const ParallelFor& parallel_for) {
  const Found found = find(photo, model, parallel_for);
  const MaskView old(photo, [&](const Rect& area) { return found.matte(photo, area); });
  const Change change = segmenter != nullptr && !cutout::erases_stroke(before, now)
                            ? by_network(photo, old, before, now, *segmenter, parallel_for)
                            : by_colors(photo, old, before, now, parallel_for);
  const Map takes_over = blurred(dilated(change.zone, kSeam), kSeam / 3.0);
  const auto matte = [&](const Rect& part) {
    Map result = found.matte(photo, part);
    const Map share = stretched_onto(takes_over, change.covered, part);
    if (!is_blank(share)) {
      const Map own = change.matte(part);
      for_each_pixel(
          part, [&](int x, int y) { result(x, y) += share(x, y) * (own(x, y) - result(x, y)); });
    }
    return result;
  };
  return take_exactly(photo, MaskView(photo, matte), parallel_for);
}

}  // namespace edgewise::subject
