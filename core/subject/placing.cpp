// SPDX-License-Identifier: LGPL-3.0-or-later
#include "subject/placing.h"

#include <cmath>

#include "image/maps.h"
#include "image/tiling.h"

namespace edgewise::subject {
namespace {

using region::Place;
using region::Pose;

constexpr int kLandmarksAlongSide = 7;  // so that a small crop still holds a few
constexpr int kSide = Landmark::kSide;
constexpr double kSearch = 1.5;    // pixels of the overview; the thumbnail is seldom off by more
constexpr int kWidestSearch = 48;  // pixels, which bounds the time

int grey_at(const Raster& pixels, int x, int y) {
  return static_cast<int>(
      std::lrint(255 * std::clamp(pixels.color[pixels.color.count / 2](x, y), 0.0F, 1.0F)));
}

// In each part of the photo, the place with the most fine detail.
std::vector<Landmark> pick_landmarks(const Image& photo, const region::StudyCopy& copy) {
  const Rect area = copy.pixels.area();
  const Rect& bounds = photo.bounds();
  std::vector<Landmark> landmarks;
  if (std::min(bounds.width, bounds.height) < kSide) {
    return landmarks;
  }
  const Map& grey = copy.pixels.color[copy.pixels.color.count / 2];
  for (const Rect& part : split(area, divide_up(area.width, kLandmarksAlongSide),
                                divide_up(area.height, kLandmarksAlongSide))) {
    Landmark& best = landmarks.emplace_back();
    float most = -1;
    for_each_pixel(part, [&](int x, int y) {
      // A change both ways, as a straight edge would let a crop slide along it.
      const float detail = std::min(std::abs(grey(x, y) - grey(std::max(x - 1, 0), y)),
                                    std::abs(grey(x, y) - grey(x, std::max(y - 1, 0))));
      if (detail > most) {
        most = detail;
        best.x = std::clamp(x * copy.pixels.factor - kSide / 2, 0, bounds.width - kSide);
        best.y = std::clamp(y * copy.pixels.factor - kSide / 2, 0, bounds.height - kSide);
      }
    });
    const Raster pixels = read_area(photo, {best.x, best.y, kSide, kSide});
    auto* value = best.greys.data();
    for_each_pixel(pixels.area(), [&](int x, int y) { *value++ = grey_at(pixels, x, y); });
  }
  return landmarks;
}

// For a crop at the photo's own scale.
void settle_on_pixel(const Image& image, const Model& model, Pose& pose) {
  const Rect& bounds = image.bounds();
  const int reach =
      std::min(static_cast<int>(std::ceil(kSearch * model.photo.width / model.overview.width)),
               kWidestSearch);
  pose.corner = {std::round(pose.corner[0]), std::round(pose.corner[1])};
  const Rect crop{static_cast<int>(pose.corner[0]), static_cast<int>(pose.corner[1]),
                  static_cast<int>(std::lround(pose.extent[0])),
                  static_cast<int>(std::lround(pose.extent[1]))};
  const auto in_image = [&](int x, int y) {
    const Place part = pose.to_image({x + 0.5, y + 0.5});
    return Rect{static_cast<int>(part[0] * bounds.width), static_cast<int>(part[1] * bounds.height),
                1, 1};
  };
  Map misfits(Rect{0, 0, 1, 1}.grown(reach), 1, 0);
  for (const Landmark& landmark : model.landmarks) {
    const Rect around = Rect{landmark.x, landmark.y, kSide, kSide}.grown(reach);
    if (around.within(crop) != around) {
      continue;
    }
    const Raster pixels = read_area(
        image,
        in_image(around.x, around.y).joined(in_image(around.right() - 1, around.bottom() - 1)));
    const Map greys = map_of(
        around, [&](int x, int y) { return grey_at(pixels, in_image(x, y).x, in_image(x, y).y); });
    for_each_pixel(misfits.area(), [&](int dx, int dy) {
      const auto* wanted = landmark.greys.data();
      float sum = 0;
      for_each_pixel({landmark.x - dx, landmark.y - dy, kSide, kSide}, [&](int x, int y) {
        sum += std::abs(greys(x, y) - static_cast<float>(*wanted++));
      });
      misfits(dx, dy) += std::sqrt(sum);  // one that was painted over must not decide
    });
  }
  Rect best;
  for_each_pixel(misfits.area(), [&](int dx, int dy) {
    best = misfits(dx, dy) < misfits(best.x, best.y) ? Rect{dx, dy, 1, 1} : best;
  });
  pose.corner = {
      std::clamp<double>(crop.x + best.x, 0, std::max(model.photo.width - crop.width, 0)),
      std::clamp<double>(crop.y + best.y, 0, std::max(model.photo.height - crop.height, 0))};
}

}  // namespace

Model remember_photo(const Image& photo, bool to_the_pixel, const ParallelFor& parallel_for) {
  const region::StudyCopy copy(photo, parallel_for);
  const region::Overview overview(copy, region::natural_scale(copy.bounds), parallel_for);
  Model model;
  model.photo = photo.bounds();
  model.overview = overview.area();
  model.samples = region::take_samples(overview);
  if (to_the_pixel) {
    model.landmarks = pick_landmarks(photo, copy);
  }
  return model;
}

std::optional<Pose> find_pose(const Image& image, const Model& model,
                              const ParallelFor& parallel_for) {
  if (model.photo.empty()) {
    return std::nullopt;
  }
  const region::StudyCopy copy(image, parallel_for);
  region::Model shell;
  shell.photo = model.photo;
  shell.overview = model.overview;
  std::optional<Pose> best;
  double best_zoom = 1;
  for (const double zoom : region::zooms_to_try(copy.bounds, model.photo)) {
    const region::Overview overview(copy, region::scale_for(copy.bounds, shell, zoom),
                                    parallel_for);
    const auto found =
        region::recognize(shell, {model.samples, {}}, overview, copy.bounds, zoom, parallel_for);
    if (found && (!best || found->pose.misfit < best->misfit)) {
      best = found->pose;
      best_zoom = zoom;
    }
  }
  if (!best) {
    return best;
  }
  const Place whole{1.0 * model.photo.width, 1.0 * model.photo.height};
  const Place scale{whole[0] / model.overview.width, whole[1] / model.overview.height};
  for (const int axis : {0, 1}) {
    best->corner[axis] = best_zoom == 1 ? best->corner[axis] * scale[axis] : 0;
    best->extent[axis] =
        best_zoom == 1 ? std::round(best->extent[axis] * scale[axis]) : whole[axis];
  }
  if (best_zoom == 1) {
    settle_on_pixel(image, model, *best);
  }
  return best;
}

}  // namespace edgewise::subject
