// SPDX-License-Identifier: LGPL-3.0-or-later
// The part of finding.h that starts from a model.

#include <cmath>

#include "ops/maps/maps.h"
#include "ops/recognition/recognition.h"
#include "ops/resample/interpolate.h"
#include "tools/skin/face.h"
#include "tools/skin/finding.h"

namespace edgewise::skin {
namespace {

constexpr double kViewedFace = 80;  // pixels
// Of the likeness. It lies between the gaps of other shots and those of other scenes, in the
// benchmark "skin".
constexpr float kLargestGap = 0.2F;
constexpr float kSureGap = 0.06F;
constexpr size_t kMostTries = 4;
constexpr double kMostCloser = 3;  // than the model's shot, or farther

// Another shot of a sitting has about the same light. `gap` is in logarithms.
bool is_same_person(const Tone& gap) {
  return std::abs(gap.flush()) < 0.045F && std::abs(gap.red + gap.yellow) < 0.11F &&
         std::abs(gap.light) < 0.35F;
}

// The middle of a piece, where a user would have brushed.
Map middle_of(const std::vector<Point>& pixels, const Rect& area) {
  Map outside(area, 1, 1);
  paint(pixels, 0, outside);
  const Map depth = labelling::distance_from(outside);
  const float deepest = quantile(values_of(depth), 1);
  return map_of(area, [&](int x, int y) { return depth(x, y) > deepest / 2; });
}

}  // namespace

std::optional<Skin> recall(const StudyCopy& copy, const Model& model,
                           const ParallelFor& parallel_for) {
  const recognition::Recognition seen =
      recognition::recognize(copy, model.thumbnail(), parallel_for);
  if (!seen.match) {
    return std::nullopt;
  }
  const Skin& known = model.skin;
  const Rect old = known.mask.area();
  const recognition::Pose pose = seen.match->pose.scaled(
      {1.0 * old.width / model.overview.width, 1.0 * old.height / model.overview.height});
  const Rect all = copy.pixels.area();
  const auto side = [](const recognition::Place& along, int most) {
    return static_cast<int>(
        std::clamp<double>(std::round(std::hypot(along[0], along[1])), 1, most));
  };
  const Rect area{0, 0, side(pose.across, all.width), side(pose.down, all.height)};
  Skin skin{
      std::min<double>(known.face * seen.zoom, std::max(copy.bounds.width, copy.bounds.height)),
      known.level,
      known.complexion,
      known.likeness,
      {},
      {}};
  skin.mask = map_of(area, [&](int x, int y) {
    const auto [u, v] = pose.to_model({(x + 0.5) / area.width, (y + 0.5) / area.height});
    return u >= 0 && v >= 0 && u < old.width && v < old.height &&
           interpolate(known.mask, static_cast<float>(u - 0.5), static_cast<float>(v - 0.5)) > 0.5F;
  });
  for (const Click& click : known.clicks) {
    const auto [u, v] = pose.to_image({1.0 * click.x * old.width / model.photo.width,
                                       1.0 * click.y * old.height / model.photo.height});
    if (u >= 0 && v >= 0 && u < 1 && v < 1) {
      skin.clicks.push_back({static_cast<float>(u * copy.bounds.width),
                             static_cast<float>(v * copy.bounds.height),
                             static_cast<float>(click.radius * seen.zoom)});
    }
  }
  return skin;
}

std::optional<Skin> search(const StudyCopy& copy, const Model& model,
                           const ParallelFor& parallel_for) {
  const Skin& known = model.skin;
  const Rect all = copy.pixels.area();
  const double expected = std::clamp<double>(
      known.face *
          std::sqrt(static_cast<double>(all.pixels()) / static_cast<double>(model.photo.pixels())),
      1, std::max(all.width, all.height));
  const Rect area = view_area(all, expected, kViewedFace);
  const View view(copy.pixels, all, area, std::min(expected, kViewedFace), known.level,
                  parallel_for);
  Map candidates = known.complexion.candidates(view);
  for_each_pixel(area, [&](int x, int y) {
    candidates(x, y) =
        is_same_person(view.tones(x, y) - known.complexion.tone) ? candidates(x, y) : 0;
  });
  std::vector<std::vector<Point>> pieces;
  for_each_piece(candidates, view.face,
                 [&](const std::vector<Point>& pixels) { pieces.push_back(pixels); });
  std::ranges::stable_sort(pieces, std::greater{}, &std::vector<Point>::size);
  pieces.resize(std::min(pieces.size(), kMostTries));

  std::optional<Skin> best;
  float least_gap = kLargestGap;
  for (size_t i = 0; i < pieces.size() && least_gap > kSureGap; ++i) {
    const Map seeds = marks_on(all, middle_of(pieces[i], area));
    const Face face =
        is_blank(seeds) ? Face() : measure_face(copy.pixels, seeds, known.level, parallel_for);
    if (!face.has_features || face.width > kMostCloser * expected ||
        expected > kMostCloser * face.width) {
      continue;
    }
    std::optional<Skin> found = skin_around(copy, seeds, face, known.level, parallel_for);
    if (const float gap = found ? found->likeness.gap_to(known.likeness) : 1; gap < least_gap) {
      least_gap = gap;
      best = std::move(found);
    }
  }
  return best;
}

}  // namespace edgewise::skin
