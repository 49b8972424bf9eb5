// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/base.h"

#include <cmath>

#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/grain/joint_filters.h"

namespace edgewise::grain {
namespace {

// The least σ for the top, in its pixels. Less gives the edges of the form visible steps. But a
// fine grain on a large photo cannot afford more, and its steps are small anyway.
constexpr float kFineRest = 2.6F;
constexpr float kCheapRest = 1.2F;
constexpr double kAffordablePixels = 80'000;  // of a top level
constexpr float kWeightOfFill = 1e-3F;        // of the top's pixels that have none of their own

constexpr float kRange = 1.6F;         // over the texture's contrast at its coarse end
constexpr float kLeastRange = 0.008F;  // a fainter edge is a blotch, however plain the texture

// A blob is spared if it stands out by these multiples of the texture's whole contrast.
constexpr float kBlobPeak = 3.6F;
constexpr float kBlobFringe = 2.2F;
constexpr float kLeastBlob = 0.8F;  // its area, over the square of the size; less is a speck

// An edge of the level above lets a detail through, from this multiple of the texture's contrast,
// and fully from twice that.
constexpr float kEdgeGate = 1;
constexpr float kSnapRange = 0.6F;  // over the contrast of all the texture that a level shows

// A small thing of a wholly different colour, such as an eye or a tusk, does not survive the blur.
// This puts it back into `guide`, whole or not at all.
void spare_blobs(const Raster& top, const TextureEnergy& texture, double size, ColorPlanes& guide) {
  const Map squares = mean_square_between(top.color, guide);
  const Map stands_out = map_of(top.area(), [&](int x, int y) {
    return texture.may_stay(x, y) * top.weight(x, y) * std::sqrt(squares(x, y)) /
           (texture.whole(x, y) + kLeastRange);
  });
  labelling::for_each_blob(stands_out, kBlobFringe,
                           [&](const std::vector<labelling::Point>& pixels) {
                             const auto is_peak = [&](const labelling::Point& at) {
                               return stands_out(at.first, at.second) > kBlobPeak;
                             };
                             if (static_cast<double>(pixels.size()) < kLeastBlob * size * size ||
                                 std::ranges::none_of(pixels, is_peak)) {
                               return;
                             }
                             for (const auto& [x, y] : pixels) {
                               for (int c = 0; c < guide.count; ++c) {
                                 guide[c](x, y) = top.color[c](x, y);
                               }
                             }
                           });
}

ColorPlanes smoothed_top(const Levels& levels, const Map& counts, const TextureEnergy& texture,
                         const ParallelFor& parallel_for) {
  const Raster& top = levels.top();
  const double form_sigma = texture.form_size * levels.rest;
  ColorPlanes guide = blurred_colors(top.color, counts, form_sigma, parallel_for);
  spare_blobs(top, texture, levels.rest, guide);
  const Map range =
      map_of(top.area(), [&](int x, int y) { return kRange * texture.coarse(x, y) + kLeastRange; });
  return rolling_guidance(top.color, guide, counts, range, form_sigma, levels.rest, parallel_for);
}

// The share of a level's detail that the edges above it let through. What passes is the edges for
// the level below. So the band around an edge narrows at each level, down to the edge itself, and a
// speck has nothing to hold on to.
Map let_through(const Map& energy, const Map& texture, Map& edges) {
  edges = stretched_onto(edges, energy.area());
  Map kept = map_of(energy.area(), [&](int x, int y) {
    const float contrast =
        std::sqrt(edges(x, y) / (texture(x, y) + kFaintestDetail * kFaintestDetail));
    return smooth_step(contrast, kEdgeGate, 2 * kEdgeGate);
  });
  for_each_pixel(energy.area(), [&](int x, int y) {
    edges(x, y) = kept(x, y) * kept(x, y) * std::min(energy(x, y), edges(x, y));
  });
  return kept;
}

}  // namespace

void Base::restore(const Map& share, const ParallelFor& parallel_for) {
  parallel_for(offset.count + 1, [&](int c) {
    Map& plane = c < offset.count ? offset[c] : kept;
    const float of_photo = c < offset.count ? 0 : 1;
    for_each_pixel(plane.area(), [&, of_photo](int x, int y) {
      plane(x, y) += share(x, y) * (of_photo - plane(x, y));
    });
  });
}

Levels::Levels(const StudyCopy& copy, const Map& weight, double size,
               const ParallelFor& parallel_for)
    : list(build_pyramid(copy.pixels.color, weight, parallel_for)) {
  const double affordable =
      size * std::sqrt(kAffordablePixels / static_cast<double>(copy.bounds.pixels())) / 2;
  const double least_rest = std::clamp<double>(affordable, kCheapRest, kFineRest);
  const double sigma = size / copy.pixels.factor;
  const auto rest_at = [&](int level) {
    const double done = blur_of_level(level);
    return std::sqrt(std::max(sigma * sigma - done * done, 0.0)) / std::pow(2, level);
  };
  int last = 0;
  while (last + 1 < count() && rest_at(last + 1) >= least_rest) {
    ++last;
  }
  list.resize(last + 1);
  rest = std::min(rest_at(last), 3 * least_rest);  // only a single pixel is left more than that
}

Base make_base(const Levels& levels, const std::vector<Map>& energies, const TextureEnergy& texture,
               const ParallelFor& parallel_for) {
  const Raster& top = levels.top();
  const Map counts =
      map_of(top.area(), [&](int x, int y) { return top.weight(x, y) + kWeightOfFill; });
  ColorPlanes sum = smoothed_top(levels, counts, texture, parallel_for);
  Map edges = detail_energy(sum, counts, nullptr, parallel_for);
  for_each_pixel(top.area(), [&](int x, int y) { edges(x, y) *= texture.may_stay(x, y); });

  Map kept = let_through(energies.back(), texture.energies.back(), edges);
  const Map snap_range = map_of(
      top.area(), [&](int x, int y) { return kSnapRange * texture.whole(x, y) + kLeastRange; });
  for (int c = 0; c < sum.count; ++c) {
    for_each_pixel(top.area(), [&](int x, int y) {
      sum[c](x, y) += kept(x, y) * (top.color[c](x, y) - sum[c](x, y));
    });
  }
  for (int i = levels.count() - 2; i >= 0; --i) {
    const PyramidLevel& level = levels.list[i];
    const Rect area = level.mean.area();
    kept = let_through(energies[i], texture.energies[i], edges);
    parallel_for(sum.count, [&](int c) { sum[c] = stretched_onto(sum[c], area); });
    const ColorPlanes snapped =
        snap_edges(sum, level.mean, stretched_onto(snap_range, area), parallel_for);
    parallel_for(sum.count, [&](int c) {
      for_each_pixel(area, [&](int x, int y) {
        sum[c](x, y) = snapped[c](x, y) +
                       kept(x, y) * (sum[c](x, y) + level.detail[c](x, y) - snapped[c](x, y));
      });
    });
  }
  // What the study copy hides is kept like its finest detail.
  const Raster& finest = levels.list[0].mean;
  parallel_for(sum.count, [&](int c) {
    for_each_pixel(finest.area(),
                   [&](int x, int y) { sum[c](x, y) -= kept(x, y) * finest.color[c](x, y); });
  });
  return {std::move(sum), std::move(kept)};
}

}  // namespace edgewise::grain
