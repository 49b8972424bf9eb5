// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/following.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/marks/marks.h"
#include "ops/palette/rgb.h"
#include "tools/cutout/prompts.h"

namespace edgewise::cutout {
namespace {

// Lengths are in the raster's pixels, and colours are parts of white.
constexpr int kStrokeReach = 40;
constexpr float kOverruled = 0.2F;  // of the coverage
constexpr double kRimBlur = 0.6;

// From 0 to 1: what lies nearer to the seeds than to what is surely the other side, by paths that
// pay for each change of colour. `doubt` is the odds against the strokes.
Map unsure_surroundings(const Raster& photo, const Map& matte, const Map& doubt, const Map& seeds) {
  constexpr float kSurelyOther = 3.5F;  // odds
  // Each is a step that costs 1, as the whole reach does.
  constexpr float kOtherColor = 0.1F;
  constexpr float kOtherCoverage = 0.3F;
  constexpr std::array kWithinReach{0.7F, 1.3F};
  constexpr std::array kNearer{0.4F, 0.6F};
  // Where no edge parts a place from the other side, nothing says that it is meant.
  constexpr std::array kParted{0.4F, 0.9F};
  const Rect area = photo.area();
  const Map step(area, 1, 1.0F / kStrokeReach);
  std::vector<Map> features;
  for (const Map& color : photo.color.all()) {
    features.push_back(map_of(area, [&](int x, int y) {
      return color(x, y) / kOtherColor / std::sqrt(photo.color.count);
    }));
  }
  const Map to_other = labelling::geodesic_distance(
      map_of(area, [&](int x, int y) { return doubt(x, y) > kSurelyOther; }), step, features);
  features.push_back(map_of(area, [&](int x, int y) { return matte(x, y) / kOtherCoverage; }));
  const Map to_seed = labelling::geodesic_distance(seeds, step, features);
  const Map with_rim = eroded(to_seed, 1);  // whose colour is mixed
  return blurred(map_of(area,
                        [&](int x, int y) {
                          const float own = to_seed(x, y);
                          const float other = to_other(x, y);
                          return smooth_step(other / (own + other + kMinWeight), kNearer) *
                                 smooth_step(other, kParted) *
                                 (1 - smooth_step(with_rim(x, y), kWithinReach));
                        }),
                 kRimBlur);
}

// How far each colour of the window is from the blob's mean. The map's corner is at (0, 0).
Map unlikeness_to(const Blob& blob, const Raster& photo, const Rect& window) {
  rgb::Rgb mean{};
  for (const auto& [x, y] : blob) {
    for (int c = 0; c < 3; ++c) {
      mean[c] += rgb::color_at(photo, x, y)[c] / static_cast<float>(blob.size());
    }
  }
  return map_of({0, 0, window.width, window.height}, [&](int x, int y) {
    rgb::Rgb step = rgb::color_at(photo, window.x + x, window.y + y);
    std::ranges::transform(step, mean, step.begin(), std::minus{});
    return std::sqrt(rgb::dot(step, step) / 3);
  });
}

// Takes away the patch of the seeds' colour where `open` is 1, if it has an outline of its own. It
// then grows little as the tolerance doubles, and stays within reach. That is the test of J. Matas
// et al., "Robust Wide Baseline Stereo from Maximally Stable Extremal Regions", BMVC 2002.
void open_gap(Blob seeds, const Raster& photo, const Map& open, Map& matte) {
  constexpr std::array kTolerances{0.24F, 0.17F, 0.12F, 0.085F};
  constexpr float kMostGrowth = 2.2F;
  constexpr float kLeastSolid = 0.2F;  // a mix of two colours only runs along their edge
  const Rect window = labelling::box_of(seeds).grown(kStrokeReach + 1).within(photo.area());
  const Map unlike = unlikeness_to(seeds, photo, window);
  for (auto& [x, y] : seeds) {
    x -= window.x;
    y -= window.y;
  }
  const Rect reach = labelling::box_of(seeds).grown(kStrokeReach);
  const Map start = painted(seeds, unlike.area());
  const auto patch_within = [&](float tolerance) {
    const Map like = map_of(unlike.area(), [&](int x, int y) {
      return open(window.x + x, window.y + y) > 0 && unlike(x, y) < tolerance;
    });
    return product(like, joined_to_strokes(like, start));
  };
  for (const float tolerance : kTolerances) {
    const Map patch = patch_within(tolerance);
    const Map inner = patch_within(tolerance / 2);
    const Rect box = labelling::box_of(labelling::pixels_of(patch));
    if (box.within(reach) == box && count_above(patch) < kMostGrowth * count_above(inner) &&
        count_above(eroded(inner, 1)) > kLeastSolid * count_above(inner) &&
        on_rim(seeds, patch) < 1) {
      const Map with_rim = blurred(dilated(patch, 1), kRimBlur);
      for_each_pixel(unlike.area(), [&](int x, int y) {
        const float kept = smooth_step(unlike(x, y), tolerance / 2, 1.5F * tolerance);
        matte(window.x + x, window.y + y) *= std::lerp(1.0F, kept, with_rim(x, y));
      });
      return;
    }
  }
}

Map overruled_by(float wanted, const Map& matte) {
  return map_of(matte.area(),
                [&](int x, int y) { return std::abs(matte(x, y) - wanted) > kOverruled; });
}

}  // namespace

void follow_strokes(const Raster& photo, const Map& odds, const Map& strokes, float sign,
                    Map& matte) {
  const Rect area = photo.area();
  const float wanted = sign > 0 ? 1 : 0;
  const Map overruled = product(overruled_by(wanted, matte), strokes);
  const Map seeds = is_blank(overruled) ? Map() : product(overruled, middles_of(strokes));
  if (is_blank(seeds)) {
    return;
  }
  const Map doubt =
      map_of(area, [&](int x, int y) { return strokes(x, y) > 0 ? 0 : -sign * odds(x, y); });
  const Map pull = unsure_surroundings(photo, matte, doubt, seeds);
  for_each_pixel(area, [&](int x, int y) { matte(x, y) += pull(x, y) * (wanted - matte(x, y)); });
}

void fade_around(const Map& strokes, float sign, const Map& out_of_focus, Map& matte) {
  constexpr double kFade = 2.5;
  constexpr float kGain = 3;  // a blur leaves a third at the rim of a dab
  // Of 4α(1 − α), blurred as much. Along a crisp edge it stays below a fifth.
  constexpr std::array kSoftEdge{0.2F, 0.35F};
  constexpr std::array kFirmer{0.3F, 0.6F};  // than all that they clear nearby; that stays
  const Rect area = matte.area();
  const Map rest =
      map_of(area, [&](int x, int y) { return sign > 0 ? 1 - matte(x, y) : matte(x, y); });
  const Map cleared = product(rest, strokes);
  if (is_blank(cleared)) {
    return;
  }
  const Map around = blurred(cleared, kFade);
  const Map most = dilated(cleared, gaussian_radius(kFade));
  const Map mixed =
      blurred(map_of(area, [&](int x, int y) { return 4 * rest(x, y) * (1 - rest(x, y)); }), kFade);
  for_each_pixel(area, [&](int x, int y) {
    const float soft = std::max(out_of_focus(x, y), smooth_step(mixed(x, y), kSoftEdge));
    matte(x, y) += sign * soft * (1 - smooth_step(rest(x, y) - most(x, y), kFirmer)) *
                   std::min(rest(x, y), kGain * around(x, y));
  });
}

void open_gaps(const Raster& photo, const Map& strokes, Map& matte) {
  constexpr double kDabsHole = 3;                // which the matte has cut already
  constexpr int kLongestGap = 2 * kStrokeReach;  // the network sees a longer one
  if (is_blank(strokes)) {
    return;
  }
  const Map covered = overruled_by(0, matte);
  const Map open = larger_of(covered, strokes);
  const Map around = blurred(covered, kDabsHole);
  const Map middles = middles_of(strokes);
  for (const Blob& seeds : blobs_of(map_of(
           photo.area(), [&](int x, int y) { return middles(x, y) > 0 && around(x, y) > 0.5F; }))) {
    if (const Rect box = labelling::box_of(seeds); std::max(box.width, box.height) <= kLongestGap) {
      open_gap(seeds, photo, open, matte);
    }
  }
}

}  // namespace edgewise::cutout
