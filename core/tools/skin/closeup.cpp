// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/closeup.h"

#include <cmath>

#include "image/cropped_image.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::skin {
namespace {

constexpr double kFacePixels = 300;  // the smallest spot is then three pixels wide
constexpr int64_t kMostPixels = 3'000'000;
constexpr double kMargin = 1.0 / 8;  // of the face's width, around the skin and the clicks
constexpr double kFeatherSigma = 1.0 / 110;
constexpr double kLeastFace = 16;  // pixels; no model may ask for less

Rect place_of(const Skin& skin, const Rect& bounds) {
  const Rect area = skin.mask.area();
  const Rect box = box_of(pixels_of(skin.mask));
  const auto across = [&](int x) {
    return static_cast<int>(int64_t{x} * bounds.width / area.width);
  };
  const auto down = [&](int y) {
    return static_cast<int>(int64_t{y} * bounds.height / area.height);
  };
  Rect place =
      Rect::between(across(box.x), down(box.y), across(box.right()) + 1, down(box.bottom()) + 1);
  for (const Click& click : skin.clicks) {
    place = place.joined({static_cast<int>(click.x), static_cast<int>(click.y), 1, 1});
  }
  return place.grown(static_cast<int>(kMargin * skin.face) + 1).within(bounds);
}

}  // namespace

Closeup::Closeup(const Image& image, const Skin& skin, const ParallelFor& parallel_for) {
  const Rect bounds = image.bounds();

  place = place_of(skin, bounds);
  const int factor = std::max(static_cast<int>(std::lround(skin.face / kFacePixels)),
                              reduction_for(place, kMostPixels));
  const Rect cells = over(place, factor);
  place = under(cells, factor).within(bounds);
  pixels = read_reduced(CroppedImage(image, place), factor, parallel_for, &variance);
  face = static_cast<float>(std::max(skin.face / factor, kLeastFace));
  const Map shares = stretched_onto(skin.mask, reduced(bounds, factor), cells);
  const Map mask =
      map_of(area(), [&](int x, int y) { return shares(cells.x + x, cells.y + y) > 0.5F; });
  weight = product(mask, pixels.weight);
  const Map soft = blurred(mask, kFeatherSigma * face, parallel_for);
  feather = map_of(
      area(), [&](int x, int y) { return mask(x, y) * smooth_step(soft(x, y), 0.45F, 0.95F); });
  depth = blurred(
      labelling::distance_from(map_of(area(), [&](int x, int y) { return 1 - mask(x, y); })),
      kFeatherSigma * face, parallel_for);
  depth = map_of(area(), [&](int x, int y) { return mask(x, y) * std::min(depth(x, y), face); });
  level = level_of(pixels, weight);
  const auto scale = static_cast<float>(factor);
  for (const Click& click : skin.clicks) {
    clicks.push_back({(click.x - static_cast<float>(place.x)) / scale - 0.5F,
                      (click.y - static_cast<float>(place.y)) / scale - 0.5F,
                      click.radius / scale});
  }
}

}  // namespace edgewise::skin
