// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/video/tracking.h"

#include <cmath>
#include <utility>

#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"
#include "tools/motion/flow.h"
#include "tools/scribble/spreading.h"
#include "tools/scribble/stroke_reading.h"

namespace edgewise::video {
namespace {

using scribble::Pyramid;

// Takes a frame, its finest raster, and the labels there.
using TakeFrame = std::function<void(int frame, const Image&, Raster, const Labels& labels)>;

Labels follow(const Raster& previous, const Labels& labels, const Raster& next,
              const scribble::ColorModels& models, const ParallelFor& parallel_for) {
  constexpr int kSidesPerMove = 8;  // nothing moves by more than this part of a side
  // Pixels by which a round trip misses: the usual error of the flow, and a sure occlusion.
  constexpr float kUsualMiss = 0.3F;
  constexpr float kSureMiss = 1;
  constexpr scribble::EdgeRefinement kAfterMoving{2,
                                                  0.2F};  // the flow is a better guide than colour
  const Host quiet{.parallel_for = parallel_for};
  const int max_motion = next.longer_side() / kSidesPerMove + 1;
  const Flow back = motion::find_flow(next, previous, max_motion, quiet);
  const Flow round_trip =
      motion::chained(back, motion::find_flow(previous, next, max_motion, quiet));
  // A pixel that does not come back to itself was hidden, and so is most likely background.
  const Map hidden = map_of(next.area(), [&](int x, int y) {
    return smooth_step(std::hypot(round_trip[0](x, y), round_trip[1](x, y)), kUsualMiss, kSureMiss);
  });
  const auto moved = [&](Label label) {
    const Map before = where_is(labels, label);
    return map_of(next.area(), [&](int x, int y) {
      return std::lerp(interpolate(before, static_cast<float>(x) + back[0](x, y),
                                   static_cast<float>(y) + back[1](x, y)),
                       label == scribble::kBackground ? 1.0F : 0.0F, hidden(x, y));
    });
  };
  return settle(next, moved, models, kAfterMoving, parallel_for);
}

void track(const Clip& clip, int key_frame, const Pyramid& key, const Labels& key_labels, int count,
           const Host& host, const TakeFrame& take) {
  const ParallelFor& parallel_for = host.parallel_for;
  const Raster& start = key.levels.back();
  const Labels start_labels = key.to_coarsest(key_labels);
  scribble::ColorModels models(start, key.format);
  models.learn(scribble::find_clusters(start, models.labeller(), parallel_for), start_labels,
               count);

  take(key_frame, *clip.open(key_frame), key.levels[0].copy(), key_labels);
  int done = 1;
  for (const int direction : {1, -1}) {
    Raster previous = start.copy();
    Labels labels = start_labels.copy();
    for (int frame = key_frame + direction; frame >= 0 && frame < clip.frames; frame += direction) {
      host.progress(static_cast<double>(done++) / clip.frames);
      const std::unique_ptr<const Image> image = clip.open(frame);
      Pyramid photo(*image, parallel_for);
      labels = follow(previous, labels, photo.levels.back(), models, parallel_for);
      previous = photo.levels.back().copy();
      const Labels fine = sharpen(photo, labels.copy(), models, {}, parallel_for);
      take(frame, *image, std::move(photo.levels[0]), fine);
    }
  }
}

}  // namespace

void select_object(const Clip& clip, int key_frame, const Image& marks, bool are_strokes,
                   const Host& host) {
  const ParallelFor& parallel_for = host.parallel_for;
  const std::unique_ptr<const Image> marked = clip.open(key_frame);
  const Pyramid key(*marked, parallel_for);
  Labels labels;
  if (are_strokes) {
    const scribble::StrokeReading reading(*marked, marks, scribble::StrokeKind::kWhiteAndBlack,
                                          parallel_for);
    labels = spread(
        key,
        scribble::read_object_seeds(*reading.solid(*marked, marks), key.factor(), parallel_for),
        true, parallel_for, scribble::Evidence::kColorsAndPatterns);
  } else {
    labels = scribble::read_mask_seeds(marks, key.factor(), parallel_for).labels;
  }
  track(clip, key_frame, key, labels, 2, host,
        [&](int frame, const Image& image, Raster photo, const Labels& found) {
          scribble::Cutout(std::move(photo), found, parallel_for)
              .write(image, nullptr, true, *clip.open_output(frame), image.bounds(), parallel_for);
        });
}

void recolor(const Clip& clip, int key_frame, const Image& strokes, scribble::Paint paint,
             bool keep_background, const Host& host) {
  const ParallelFor& parallel_for = host.parallel_for;
  const std::unique_ptr<const Image> marked = clip.open(key_frame);
  const Pyramid key(*marked, parallel_for);
  const scribble::StrokeReading reading(*marked, strokes, scribble::StrokeKind::kColors,
                                        parallel_for);
  const scribble::PaintSeeds paints =
      read_paint_seeds(*reading.solid(*marked, strokes), reading.kept_ground(), key.factor(), paint,
                       keep_background, parallel_for);
  track(clip, key_frame, key, spread(key, paints.seeds, false, parallel_for), paints.seeds.count,
        host, [&](int frame, const Image& image, Raster photo, const Labels& found) {
          scribble::Recoloring(std::move(photo), found, paints.colors, paint, image.space())
              .write(image, *clip.open_output(frame), image.bounds(), parallel_for);
        });
}

}  // namespace edgewise::video
