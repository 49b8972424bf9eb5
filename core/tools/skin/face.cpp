// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/face.h"

#include <cmath>
#include <complex>

#include "ops/blur/local_mean.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"

namespace edgewise::skin {
namespace {

constexpr double kViewedFace = 80;  // pixels
constexpr double kSmallestFace = 24;
constexpr double kWindow = 0.8;  // of the face's width; it leaves out most of the chest
// The width of a face over the deviation of its skin along the shorter axis. An even oval has 4.
constexpr double kWidthPerDeviation = 4.3;
constexpr double kSettled = 1.08;
constexpr int kMostRounds = 10;

double least_deviation(const Map& weight) {
  double total = 0;
  double spread = 0;
  std::complex<double> mean;
  std::complex<double> skew;
  for_each_pixel(weight.area(), [&](int x, int y) {
    if (const double share = weight(x, y); share > 0) {
      const std::complex<double> at(x, y);
      total += share;
      mean += share * at;
      spread += share * std::norm(at);
      skew += share * at * at;
    }
  });
  mean /= total;
  return std::sqrt(
      std::max(spread / total - std::norm(mean) - std::abs(skew / total - mean * mean), 0.0) / 2);
}

// Lengths are in widths of the face.
bool has_features(const View& view, const Map& region, const Map& near) {
  constexpr float kGap = 0.16F;       // half the height of an eye and its brow
  constexpr float kDarker = 0.3F;     // in logarithms
  constexpr float kShortest = 0.07F;  // a mole is shorter
  constexpr float kLongest = 0.6F;
  constexpr float kLeastSkin = 0.15F;  // of the square of the width
  constexpr int kLeastFeatures = 3;
  const int radius = static_cast<int>(std::ceil(kGap * view.face));
  const Map whole = eroded(dilated(region, radius), radius);
  const Map usual = LocalMean(region, view.face / 6)(view.tones.light);
  const Map dark = map_of(view.area(), [&](int x, int y) {
    return whole(x, y) > region(x, y) && near(x, y) > 0.4F &&
           view.tones.light(x, y) < usual(x, y) - kDarker;
  });
  int count = 0;
  labelling::for_each_blob(dark, 0, [&](const std::vector<Point>& pixels) {
    const Rect box = box_of(pixels);
    const float length = static_cast<float>(std::max(box.width, box.height)) / view.face;
    count += length > kShortest && length < kLongest ? 1 : 0;
  });
  const float skin =
      mean_of(values_of(product(region, near))) * static_cast<float>(view.area().pixels());
  return count >= kLeastFeatures && skin > kLeastSkin * view.face * view.face;
}

}  // namespace

Map marks_on(const Rect& area, const Map& marks) {
  const Map shares = resized_onto(marks, area);
  return map_of(area, [&](int x, int y) { return shares(x, y) > 0; });
}

// What counts as an edge depends on the face's size. A guess that is too small finds skin all
// around, and so a larger face. The first guess that holds is the answer: a later one might hold
// for the wall.
Face measure_face(const Raster& pixels, const Map& seeds, float level,
                  const ParallelFor& parallel_for) {
  const Rect marked = box_of(pixels_of(seeds));
  const Rect all = pixels.area();
  const double widest = std::max<double>(kSmallestFace, std::min(all.width, all.height));
  double guess =
      std::clamp(std::max(widest / 40, 2.5 * least_deviation(seeds)), kSmallestFace, widest);
  for (int round = 1;; ++round) {
    const Rect part = marked.grown(static_cast<int>(2 * kWindow * guess)).within(all);
    const Rect area = view_area(part, guess, kViewedFace);
    const View view(pixels, part, area, std::min(guess, kViewedFace), level, parallel_for);
    const Map own = marks_on(area, map_of({0, 0, part.width, part.height}, [&](int x, int y) {
                               return seeds(part.x + x, part.y + y);
                             }));
    const Map region = find_region(view, own, Reach::kRough);
    const Map distance = labelling::distance_from(own);
    const Map near = map_of(area, [&](int x, int y) {
      const double far = distance(x, y) / (kWindow * view.face);
      return std::exp(-far * far);
    });
    const double width =
        std::clamp(kWidthPerDeviation * least_deviation(product(larger_of(region, own), near)) *
                       guess / view.face,
                   kSmallestFace, widest);
    if (width < kSettled * guess || round == kMostRounds) {
      return {width, has_features(view, region, near)};
    }
    guess = width;
  }
}

}  // namespace edgewise::skin
