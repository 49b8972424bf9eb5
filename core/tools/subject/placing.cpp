// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/placing.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/recognition/recognition.h"
#include "ops/recognition/registration.h"

namespace edgewise::subject {
namespace {

using recognition::Place;
using recognition::Pose;

constexpr int kLandmarksAlongSide = 7;  // so that a small crop still holds a few
constexpr int kSide = Landmark::kSide;
constexpr double kSearch = 1.5;    // pixels of the overview; the thumbnail is seldom off by more
constexpr int kWidestSearch = 48;  // pixels, which bounds the time
// A fitted pose is taken over a plain one, which is exact, if its misfit is less than this share.
constexpr double kClearlyBetter = 0.8;

int grey_at(const Raster& pixels, int x, int y) {
  return static_cast<int>(
      std::lrint(255 * std::clamp(pixels.color[pixels.color.count / 2](x, y), 0.0F, 1.0F)));
}

// In each part of the photo, the place with the most fine detail.
std::vector<Landmark> pick_landmarks(const Image& photo, const StudyCopy& copy) {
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

// A pose without an angle.
struct Box {
  [[nodiscard]] Pose pose() const { return Pose::of_box(corner, extent, turned, flipped); }

  Place corner;
  Place extent;
  bool turned;
  std::array<bool, 2> flipped;
};

Box nearest_box(const Pose& pose) {
  const bool turned = std::abs(pose.across[1]) > std::abs(pose.across[0]);
  const Place sides{(turned ? pose.down : pose.across)[0], (turned ? pose.across : pose.down)[1]};
  const Place middle = pose.to_model({0.5, 0.5});
  const Place extent{std::abs(sides[0]), std::abs(sides[1])};
  return {{middle[0] - extent[0] / 2, middle[1] - extent[1] / 2},
          extent,
          turned,
          {sides[0] < 0, sides[1] < 0}};
}

// How far the greys at a corner are from the landmark's, whatever levels or curves have done.
float misfit_of(const Landmark& landmark, const Map& greys, int left, int top) {
  constexpr float kCount = kSide * kSide;
  constexpr float kFaintest = kCount;  // a sum of squares; rounding leaves less
  std::array<float, 5> sums{};
  const int* wanted = landmark.greys.data();
  for_each_pixel({left, top, kSide, kSide}, [&](int x, int y) {
    const auto a = static_cast<float>(*wanted++);
    const float b = greys(x, y);
    sums = {sums[0] + a, sums[1] + b, sums[2] + a * a, sums[3] + b * b, sums[4] + a * b};
  });
  const auto spread = [&](int i) {
    return std::max(sums[i + 2] - sums[i] * sums[i] / kCount, 0.0F);
  };
  const float correlation = (sums[4] - sums[0] * sums[1] / kCount) /
                            std::max(std::sqrt(spread(0) * spread(1)), kFaintest);
  return std::sqrt(std::max(1 - correlation, 0.0F));  // one that was painted over must not decide
}

// For a crop at the photo's own scale.
void settle_on_pixel(const Image& image, const Model& model, Box& box) {
  const Rect& bounds = image.bounds();
  const int reach =
      std::min(static_cast<int>(std::ceil(kSearch * model.photo.width / model.overview.width)),
               kWidestSearch);
  box.corner = {std::round(box.corner[0]), std::round(box.corner[1])};
  const Rect crop{static_cast<int>(box.corner[0]), static_cast<int>(box.corner[1]),
                  static_cast<int>(std::lround(box.extent[0])),
                  static_cast<int>(std::lround(box.extent[1]))};
  const Pose pose = box.pose();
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
      misfits(dx, dy) += misfit_of(landmark, greys, landmark.x - dx, landmark.y - dy);
    });
  }
  Rect best;
  for_each_pixel(misfits.area(), [&](int dx, int dy) {
    best = misfits(dx, dy) < misfits(best.x, best.y) ? Rect{dx, dy, 1, 1} : best;
  });
  box.corner = {
      std::clamp<double>(crop.x + best.x, 0, std::max(model.photo.width - crop.width, 0)),
      std::clamp<double>(crop.y + best.y, 0, std::max(model.photo.height - crop.height, 0))};
}

// The plain crop, or the plain scaling of the whole photo, that is nearest to a pose.
Pose plain_pose(const Image& image, const Model& model, const Pose& pose) {
  const Rect& bounds = image.bounds();
  Box box = nearest_box(pose);
  const Place own{1.0 * (box.turned ? bounds.height : bounds.width),
                  1.0 * (box.turned ? bounds.width : bounds.height)};
  const Place whole{1.0 * model.photo.width, 1.0 * model.photo.height};
  const auto gap_to = [&](const Place& extent) {
    return std::hypot(extent[0] - box.extent[0], extent[1] - box.extent[1]);
  };
  if (own == whole || gap_to(whole) < gap_to(own)) {
    return Box{{}, whole, box.turned, box.flipped}.pose();
  }
  box.corner = {box.corner[0] + (box.extent[0] - own[0]) / 2,
                box.corner[1] + (box.extent[1] - own[1]) / 2};
  box.extent = own;
  settle_on_pixel(image, model, box);
  return box.pose();
}

}  // namespace

Model remember_photo(const Image& photo, bool to_the_pixel, const ParallelFor& parallel_for) {
  const StudyCopy copy(photo, parallel_for);
  const Overview overview(copy, overview_scale(copy.bounds), parallel_for);
  Model model;
  model.photo = photo.bounds();
  model.overview = overview.area();
  model.samples = recognition::take_samples(overview);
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
  const StudyCopy copy(image, parallel_for);
  const recognition::Thumbnail known{model.photo, model.overview, model.samples};
  const recognition::Recognition seen = recognition::recognize(copy, known, parallel_for);
  if (!seen.match) {
    return std::nullopt;
  }
  const Place to_pixels{1.0 * model.photo.width / model.overview.width,
                        1.0 * model.photo.height / model.overview.height};
  const Pose plain = plain_pose(image, model, seen.match->pose.scaled(to_pixels));
  const Pose start = plain.scaled({1 / to_pixels[0], 1 / to_pixels[1]});
  // A slight turn or scaling can pass for a plain crop, and still be off by many pixels.
  const Overview overview(copy, overview_scale(copy.bounds), parallel_for);
  const std::optional<recognition::Match> refined =
      seen.is_edited ? std::nullopt
                     : recognition::register_image(known, overview, {&start, 1}, parallel_for);
  if (!seen.is_edited && !refined) {
    return plain;
  }
  const Pose fitted = refined ? refined->pose : seen.match->pose;
  return recognition::misfit_at(known, overview, fitted) <
                 kClearlyBetter * recognition::misfit_at(known, overview, start)
             ? fitted.scaled(to_pixels)
             : plain;
}

}  // namespace edgewise::subject
