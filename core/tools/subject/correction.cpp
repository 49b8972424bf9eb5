// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/correction.h"

#include "base/error.h"
#include "ops/blur/gaussian.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/scribble/results.h"
#include "tools/scribble/spreading.h"

namespace edgewise::subject {
namespace {

using scribble::kBackground;
using scribble::kObject;
using scribble::kUnmarked;

constexpr float kReach = 0.08F;   // of the longer side; a stroke changes nothing farther away
constexpr float kStroked = 0.2F;  // of a raster's pixel; a thin stroke covers more
// A raster's pixels. Around a change, the new matte takes over from the old one across as many.
constexpr int kSeam = 3;

// A matte as a mask.
class MatteView : public ReadOnlyImage {
 public:
  MatteView(const Image& photo, Matte matte)
      : ReadOnlyImage(photo.bounds(), {1, photo.format().space}),
        photo_(photo),
        matte_(std::move(matte)) {}

 private:
  void fill(Plane<float>& packed) const override {
    const Map shares = matte_(photo_, packed.area());
    for_each_pixel(packed.area(), [&](int x, int y) {
      packed.at(x, y)[0] = shares(x, y);
      packed.at(x, y)[1] = 1;
    });
  }

  const Image& photo_;
  Matte matte_;
};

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

}  // namespace

Model from_strokes(const Image& photo, const Marks& marks, const ParallelFor& parallel_for) {
  scribble::Pyramid pyramid(photo, parallel_for);
  const scribble::Seeds seeds{strokes_on(pyramid.levels[0].area(), marks)};
  if (!has_label(seeds.labels, kObject)) {
    throw Error(
        translatable("Black strokes only take away. Select the subject, or paint white on it."));
  }
  const Labels labels =
      spread(pyramid, seeds, true, parallel_for, scribble::Evidence::kColorsAndPatterns);
  const scribble::Cutout cutout(std::move(pyramid.levels[0]), labels, parallel_for);
  const auto matte = [&](const Image& same, const Rect& area) { return cutout.matte(same, area); };
  return take_exactly(photo, MatteView(photo, matte), parallel_for);
}

Model corrected(const Image& photo, const Model& model, const Marks& before, const Marks& now,
                const ParallelFor& parallel_for) {
  scribble::Pyramid pyramid(photo, parallel_for);
  const Rect area = pyramid.levels[0].area();
  const int factor = pyramid.factor();
  const Labels earlier = strokes_on(area, before);
  const Labels strokes = strokes_on(area, now);
  const Map fresh = map_of(area, [&](int x, int y) { return strokes(x, y) != earlier(x, y); });
  if (is_blank(fresh)) {
    return model;
  }
  const Matte old_matte = find(photo, model, parallel_for);
  const Raster shares = read_reduced(MatteView(photo, old_matte), factor, parallel_for);
  const Labels old = labels_of(
      area, [&](int x, int y) { return shares.color[0](x, y) > 0.5F ? kObject : kBackground; });

  // Near a stroke, all that is not yet on its side is decided again.
  const auto distance_from_strokes = [&](Label but_for) {
    return labelling::distance_from(
        map_of(area, [&](int x, int y) { return fresh(x, y) > 0 && strokes(x, y) != but_for; }));
  };
  const std::array distances{distance_from_strokes(kBackground), distance_from_strokes(kObject)};
  const float reach = kReach * static_cast<float>(pyramid.levels[0].longer_side());
  const auto is_open = [&](int x, int y) { return distances[old(x, y)](x, y) < reach; };
  const scribble::Seeds seeds{
      labels_of(area,
                [&](int x, int y) {
                  return strokes(x, y) != kUnmarked || is_open(x, y) ? strokes(x, y) : old(x, y);
                }),
      2, false};
  if (!has_label(seeds.labels, kObject)) {
    throw Error(translatable("The strokes leave no subject. Paint white on it."));
  }
  const Labels proposed = spread(pyramid, seeds, false, parallel_for);
  const Map zone = joined_to_strokes(
      map_of(area, [&](int x, int y) { return is_open(x, y) && proposed(x, y) != old(x, y); }),
      fresh);
  const Labels labels =
      labels_of(area, [&](int x, int y) { return zone(x, y) > 0 ? proposed(x, y) : old(x, y); });

  const scribble::Cutout cutout(std::move(pyramid.levels[0]), labels, parallel_for);
  const Map takes_over = blurred(dilated(zone, kSeam), kSeam / 3.0);
  const auto matte = [&](const Image& same, const Rect& part) {
    Map result = old_matte(same, part);
    const Map share = stretched_onto(takes_over, under(area, factor), part);
    if (!is_blank(share)) {
      const Map own = cutout.matte(same, part);
      for_each_pixel(
          part, [&](int x, int y) { result(x, y) += share(x, y) * (own(x, y) - result(x, y)); });
    }
    return result;
  };
  return take_exactly(photo, MatteView(photo, matte), parallel_for);
}

}  // namespace edgewise::subject
