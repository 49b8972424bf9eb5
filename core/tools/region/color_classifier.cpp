// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/color_classifier.h"

#include <cmath>

#include "base/random.h"
#include "ops/cues/cues.h"
#include "ops/resample/enlarge.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/region/color_classifier.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Added to a colour's share of each side. The second is larger, so that a whisker which is rare
// even on its own side still counts against the texture.
constexpr float kRareInside = 0.0006F;
constexpr float kRareOutside = 0.006F;
constexpr float kLeastSpread = 0.5F;     // Lab units, for a cluster of one exact colour
constexpr float kLeastNearness = 1e-6F;  // keeps its fourth power from being denormal

// A pixel belongs to every cluster in part, the nearest most, so that edges stay smooth. `shares`
// has, for each cluster, its outside and inside shares at the node to the left and to the right.
HWY_INLINE Floats classify(const Floats* lab, const Palette& palette, float softness,
                           const std::array<float, 4>* shares, Floats rightwards) {
  Floats total = splat(0);
  Floats sums[4] = {total, total, total, total};
  for (const Cluster& cluster : palette) {
    Floats gap = splat(softness);
    for (int c = 0; c < 3; ++c) {
      const Floats step = lab[c] - splat(cluster.center[c]);
      gap = hn::MulAdd(step, step, gap);
    }
    Floats nearness = hn::Max(splat(softness) / gap, splat(kLeastNearness));
    nearness = nearness * nearness;
    nearness = nearness * nearness;
    total = total + nearness;
    for (int i = 0; i < 4; ++i) {
      sums[i] = hn::MulAdd(nearness, splat((*shares)[i]), sums[i]);
    }
    ++shares;
  }
  const Floats outside = hn::MulAdd(total, splat(kRareOutside), mix(sums[0], sums[2], rightwards));
  const Floats inside = hn::MulAdd(total, splat(kRareInside), mix(sums[1], sums[3], rightwards));
  const Floats limit = splat(region::ColorClassifier::kStrongest);
  return hn::Min(hn::Max(rough_log(inside / outside), hn::Neg(limit)), limit);
}

void classify_area(const ColorPlanes& lab, const Palette& palette, const region::SideCounts& counts,
                   Map& odds) {
  const Rect area = odds.area();
  const int spacing = counts.spacing();
  const float step = 1 / static_cast<float>(spacing);
  float softness = kLeastSpread * kLeastSpread;
  for (const Cluster& cluster : palette) {
    softness += cluster.spread * cluster.spread / static_cast<float>(2 * palette.size());
  }
  std::vector<std::array<float, 4>> shares(palette.size());
  for (int y = area.y; y < area.bottom(); ++y) {
    const float downwards = static_cast<float>(y % spacing) * step;
    for (int node = area.x / spacing; node * spacing < area.right(); ++node) {
      for (int i = 0; i < 4; ++i) {
        const auto above = counts.shares(i % 2, node + i / 2, y / spacing);
        const auto below = counts.shares(i % 2, node + i / 2, y / spacing + 1);
        for (size_t k = 0; k < shares.size(); ++k) {
          shares[k][i] = above[k] + (below[k] - above[k]) * downwards;
        }
      }
      const Rect run = Rect{node * spacing, y, spacing, 1}.within(area);
      for (int x = run.x; x < run.right(); x += kLanes) {
        const Floats color[3] = {load(lab[0], x, y), load(lab[1], x, y), load(lab[2], x, y)};
        const Floats place = hn::Iota(kFloats, static_cast<float>(x - node * spacing));
        const Floats rightwards = hn::Min(place * splat(step), splat(1));
        store(classify(color, palette, softness, shares.data(), rightwards), odds, x, y);
      }
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(classify_area);
}

namespace edgewise::region {
namespace {

constexpr int kClusters = 32;
constexpr double kNodeSpacing = 12;         // in pixels of `side_prior`
constexpr double kCountedPixels = 600'000;  // some hundreds for each node
constexpr int kReadWidth = 1024;

Palette palette_of(const Image& image, const ParallelFor& parallel_for) {
  ColorSamples samples = survey(image, image.bounds(), parallel_for).colors;
  for (std::vector<float>& channel : samples.lab) {
    std::ranges::transform(channel, channel.begin(), within_far_lab);
  }
  return samples.size() > 0 ? choose_palette(samples, kClusters, image.space()) : Palette(1);
}

int spacing_for(const Rect& bounds, const Rect& coarse) {
  const double scale = std::max(static_cast<double>(bounds.width) / coarse.width,
                                static_cast<double>(bounds.height) / coarse.height);
  return static_cast<int>(std::lround(kNodeSpacing * scale));
}

}  // namespace

// Colours are counted at full size: a reduced copy shows a fine weave of black and white as grey.
ColorClassifier::ColorClassifier(const Image& image, const Map& side_prior,
                                 const ParallelFor& parallel_for)
    : palette_(palette_of(image, parallel_for)),
      counts_(image.bounds(), spacing_for(image.bounds(), side_prior.area()),
              static_cast<int>(palette_.size())) {
  const Rect& bounds = image.bounds();
  const int spacing = counts_.spacing();
  const int gap = std::clamp(
      static_cast<int>(static_cast<double>(bounds.pixels()) / kCountedPixels), 1, spacing);
  // A task has one row of nodes to itself.
  parallel_for(counts_.nearest(bounds.height - 1) + 1, [&](int node) {
    const Rect band = Rect{0, node * spacing - spacing / 2, bounds.width, spacing}.within(bounds);
    Random random(node);
    for (const Rect& piece : split(band, kReadWidth, gap)) {
      const Rect row{piece.x, piece.y + random.below(piece.height), piece.width, 1};
      const Raster pixels = read_area(image, row);
      const Plane<int32_t> labels = sort_into_bins(lab_of(pixels, image.space()), palette_);
      const Map side = stretched_onto(side_prior, bounds, row);
      for_each_pixel(row, [&](int x, int y) {
        counts_.add(x, y, labels(x, y), side(x, y) * pixels.weight(x, y));
      });
    }
  });
  counts_.finish();
}

Map ColorClassifier::odds(const Raster& pixels, const ColorSpace& space) const {
  Map odds(pixels.area(), 1, 0);
  HWY_DYNAMIC_DISPATCH(classify_area)(lab_of(pixels, space), palette_, counts_, odds);
  return odds;
}

}  // namespace edgewise::region
#endif
