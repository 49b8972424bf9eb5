// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/view.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"

namespace edgewise::skin {
namespace {

// Lengths are parts of the face's width.
constexpr double kSpotRadius = 1.0 / 28;  // a brow or a lid is longer
constexpr double kEdgeSigma = 1.0 / 70;   // the form of a cheek is wider
constexpr double kNearSigma = 1.0 / 80;
constexpr double kColorSigma = 1.0 / 130;

constexpr std::array kWeightOfPlane{1.0F, 0.7F, 0.4F};  // colour is noisier, and blue most
constexpr float kLeastColor = 0.012F;  // the mean distance of the flush from its median

Raster resampled(const Raster& pixels, const Rect& area, const ParallelFor& parallel_for) {
  Raster small(area, pixels.color.count);
  small.weight = averaged_onto(pixels.weight, area);
  parallel_for(pixels.color.count, [&](int c) {
    small.color[c] =
        quotient(averaged_onto(product(pixels.color[c], pixels.weight), area), small.weight);
  });
  return small;
}

bool shows_color(const Tones& tones, const Map& weight) {
  constexpr int kStep = 4;
  std::vector<float> values = values_where(tones.flush(), [&](int x, int y) {
    return x % kStep == 0 && y % kStep == 0 && weight(x, y) > 0;
  });
  const float usual = quantile(values, 0.5);
  std::ranges::transform(values, values.begin(),
                         [&](float value) { return std::abs(value - usual); });
  return mean_of(values) > kLeastColor;
}

}  // namespace

View::View(const Raster& pixels, const Rect& part, const Rect& area, double face_width, float level,
           const ParallelFor& parallel_for)
    : face(static_cast<float>(face_width)) {
  const Raster small = resampled(pixels.part(part), area, parallel_for);
  tones = Tones(small.color, level, parallel_for);
  has_color = shows_color(tones, small.weight);
  const int radius = std::max(2, static_cast<int>(std::lround(kSpotRadius * face)));
  const double color_sigma = std::max(0.7, kColorSigma * face);
  const std::array planes{&tones.light, &tones.red, &tones.yellow};
  std::array<Map, 3> edges;
  parallel_for(3, [&](int i) {
    Map& plane = *planes[i];
    if (i == 0) {
      const Map plain = opened_along_lines(closed_along_lines(plane, radius), radius);
      is_bold = map_of(
          area, [&](int x, int y) { return std::abs(plain(x, y) - plane(x, y)) > kDeepestSpot; });
      plane =
          map_of(area, [&](int x, int y) { return is_bold(x, y) > 0 ? plane(x, y) : plain(x, y); });
    } else {
      plane = i == 1 ? opened_along_lines(plane, radius) : blurred(plane, color_sigma);
    }
    const Map around = blurred(plane, std::max(0.8, kEdgeSigma * face));
    edges[i] = map_of(
        area, [&](int x, int y) { return kWeightOfPlane[i] * (plane(x, y) - around(x, y)); });
    if (i < 2) {
      plane = blurred(plane, color_sigma);
    }
  });
  const Map squares =
      blurred(map_of(area,
                     [&](int x, int y) {
                       const auto square = [&](int i) { return edges[i](x, y) * edges[i](x, y); };
                       return square(0) + square(1) + square(2);
                     }),
              std::max(1.0, kNearSigma * face), parallel_for);
  roughness = map_of(
      area, [&](int x, int y) { return small.weight(x, y) > 0 ? std::sqrt(squares(x, y)) : 1; });
}

Tone View::median(std::span<const labelling::Point> pixels) const {
  constexpr size_t kEnough = 2000;
  const auto of = [&](const Map& map) {
    std::vector<float> values;
    for (size_t i = 0; i < pixels.size(); i += 1 + pixels.size() / kEnough) {
      values.push_back(map(pixels[i].first, pixels[i].second));
    }
    return quantile(std::move(values), 0.5);
  };
  return {of(tones.light), of(tones.red), of(tones.yellow)};
}

Rect view_area(const Rect& part, double width, double widest) {
  const auto side = [&](int length) {
    return std::max(1, static_cast<int>(std::lround(length * std::min(1.0, widest / width))));
  };
  return {0, 0, side(part.width), side(part.height)};
}

}  // namespace edgewise::skin
