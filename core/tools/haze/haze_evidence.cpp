// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/haze/haze_evidence.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"

namespace edgewise::haze {
namespace {

constexpr float kBlownOut = 0.975F;    // of white; JPEG and reducing take a little
constexpr float kBeyondWhite = 1.05F;  // only a light in a float image is so bright
constexpr float kSameValue = 0.015F;   // of white, within a border
// A light is compact, where a blown-out sky is ragged or reaches the photo's rim.
constexpr double kLeastFill = 0.35;      // of the square around it; half a sun fills 0.39
constexpr double kWidestLight = 0.45;    // of the photo's width
constexpr double kMostOnRim = 0.9;       // of its length
constexpr double kGlowPerRadius = 2.5;   // how far from its middle a light brightens the haze
constexpr double kLeastInBorder = 0.95;  // of a line's pixels, beside a signature or a speck
constexpr double kMostLikeBorder = 0.6;  // of the first line inside it; a skyline is less straight

float brightest(const Raster& photo, int x, int y) {
  const int last = photo.color.count - 1;
  return std::max({photo.color[0](x, y), photo.color[last / 2](x, y), photo.color[last](x, y)});
}

struct Band {
  int lines = 0;
  float value = 0;
};

// The even lines from `first` on, each a step of (dx, dy) further in. None unless they end
// straight.
Band even_band(const Raster& photo, const Rect& first, int dx, int dy) {
  Band band{0, brightest(photo, first.x, first.y)};
  const auto share_alike = [&](int index) {
    int count = 0;
    for_each_pixel(first.moved(index * dx, index * dy), [&](int x, int y) {
      count += std::abs(brightest(photo, x, y) - band.value) < kSameValue ? 1 : 0;
    });
    return static_cast<double>(count) / static_cast<double>(first.pixels());
  };
  const int most = (dx != 0 ? photo.area().width : photo.area().height) / 3;
  while (band.lines < most && share_alike(band.lines) > kLeastInBorder) {
    ++band.lines;
  }
  // The line between is a mixture.
  const bool is_straight =
      band.lines > 0 && band.lines < most && share_alike(band.lines + 1) < kMostLikeBorder;
  band.lines = is_straight ? band.lines + 1 : 0;
  return band;
}

// On one side alone, only white is a margin: anything else may be a clear sky over the sea.
void keep_if_border(Band& one, Band& opposite) {
  if (one.lines == 0 || opposite.lines == 0 || std::abs(one.value - opposite.value) > kSameValue) {
    for (Band* band : {&one, &opposite}) {
      band->lines = band->value > kBlownOut ? band->lines : 0;
    }
  }
}

void clear_light(const Raster& photo, const Rect& scene,
                 const std::vector<labelling::Point>& pixels, Map& evidence) {
  Rect box;
  double sum = 0;
  for (const auto& [x, y] : pixels) {
    box = box.joined({x, y, 1, 1});
    sum += brightest(photo, x, y);
  }
  const auto count = static_cast<double>(pixels.size());
  const auto on_rim = std::ranges::count_if(pixels, [&](const labelling::Point& pixel) {
    return !scene.grown(-1).contains(pixel.first, pixel.second);
  });
  const int length = std::max(box.width, box.height);
  const bool is_compact = count > kLeastFill * length * length &&
                          length < kWidestLight * scene.width &&
                          static_cast<double>(on_rim) < kMostOnRim * length;
  if (!is_compact && sum < kBeyondWhite * count) {
    return;
  }
  const auto glow = static_cast<int>((kGlowPerRadius - 1) * std::sqrt(count / std::numbers::pi));
  for_each_pixel(box.grown(glow).within(scene), [&](int x, int y) { evidence(x, y) = 0; });
}

}  // namespace

Rect within_border(const Raster& photo) {
  const Rect& area = photo.area();
  Band top = even_band(photo, {0, 0, area.width, 1}, 0, 1);
  Band bottom = even_band(photo, {0, area.height - 1, area.width, 1}, 0, -1);
  Band left = even_band(photo, {0, 0, 1, area.height}, 1, 0);
  Band right = even_band(photo, {area.width - 1, 0, 1, area.height}, -1, 0);
  keep_if_border(top, bottom);
  keep_if_border(left, right);
  return Rect::between(left.lines, top.lines, area.width - right.lines, area.height - bottom.lines);
}

Map find_evidence(const Raster& photo, const Rect& scene, int least_side) {
  Map visible = map_of(
      photo.area(), [&](int x, int y) { return scene.contains(x, y) && photo.weight(x, y) > 0; });
  Map evidence = visible.copy();
  const Map light =
      map_of(photo.area(), [&](int x, int y) { return visible(x, y) * brightest(photo, x, y); });
  labelling::for_each_blob(light, kBlownOut, [&](const std::vector<labelling::Point>& pixels) {
    if (std::ssize(pixels) >= int64_t{least_side} * least_side) {
      clear_light(photo, scene, pixels, evidence);
    }
  });
  constexpr float kLeastShare = 0.25F;  // with less left, the lights are the picture
  return mean_of(values_of(evidence)) > kLeastShare * mean_of(values_of(visible))
             ? std::move(evidence)
             : std::move(visible);
}

}  // namespace edgewise::haze
