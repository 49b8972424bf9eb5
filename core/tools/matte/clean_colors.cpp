// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/matte/clean_colors.h"

#include <cmath>
#include <vector>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::matte {
namespace {

using Layers = CleanColors::Layers;

// The two layers are smooth, so more pixels add little. Each pixel's own colour comes in at the
// end.
constexpr int64_t kRasterPixels = 700'000;
constexpr int kSweeps = 3;  // on each level
constexpr int kSweepsWhenSmall = 12;
constexpr int64_t kSmallPixels = 20'000;
// How much a layer's neighbours must agree, against a weight of 1 for explaining the pixel:
// everywhere, and for each step of the matte. The second is a tenth of the paper's, which keeps
// more of thin hair.
constexpr float kStiffness = 5e-4F;
constexpr float kStiffnessAtEdge = 0.1F;
constexpr int kTileSide = 128;  // pixels; small, so that few of them touch the edge

Map shares_of(const Raster& matte) {
  return map_of(matte.area(), [&](int x, int y) {
    return std::clamp(matte.color[0](x, y), 0.0F, 1.0F) * matte.weight(x, y);
  });
}

// Solves the paper's local cost for one pixel.
void relax(const Raster& photo, const Map& matte, int x, int y, Layers& layers) {
  const float share = matte(x, y);
  const float weight = photo.weight(x, y);
  float total = 0;
  std::array<float, 3> for_front{};
  std::array<float, 3> for_back{};
  for (const auto& [i, j] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
    if (photo.area().contains(i, j)) {
      const float coupling = kStiffness + kStiffnessAtEdge * std::abs(matte(i, j) - share);
      total += coupling;
      for (int c = 0; c < photo.color.count; ++c) {
        for_front[c] += coupling * layers.front[c](i, j);
        for_back[c] += coupling * layers.back[c](i, j);
      }
    }
  }
  // Each layer takes its neighbours' mean, and its part of what those means leave unexplained.
  const float gain = weight / (weight * (share * share + (1 - share) * (1 - share)) + total);
  for (int c = 0; c < photo.color.count; ++c) {
    const float front = for_front[c] / total;
    const float back = for_back[c] / total;
    const float rest = gain * (photo.color[c](x, y) - (share * front + (1 - share) * back));
    layers.front[c](x, y) = front + share * rest;
    layers.back[c](x, y) = back + (1 - share) * rest;
  }
}

Layers separate(const Raster& photo, const Map& matte, const ParallelFor& parallel_for) {
  const Rect area = photo.area();
  if (area.pixels() == 1) {
    return {photo.copy().color, photo.copy().color};
  }
  const Raster half = halved(photo);
  const Layers coarse = separate(half,
                                 quotient(averaged_onto(product(matte, photo.weight), half.area()),
                                          averaged_onto(photo.weight, half.area())),
                                 parallel_for);
  Layers layers;
  layers.front.count = layers.back.count = photo.color.count;
  for (int c = 0; c < photo.color.count; ++c) {
    layers.front[c] = stretched_onto(coarse.front[c], area);
    layers.back[c] = stretched_onto(coarse.back[c], area);
  }
  // Like a chessboard's colours in turn, so that the order of the threads has no effect.
  for (int pass = 0; pass < 2 * (area.pixels() < kSmallPixels ? kSweepsWhenSmall : kSweeps);
       ++pass) {
    for_each_band(area, parallel_for, [&](const Rect& band) {
      for (int y = band.y; y < band.bottom(); ++y) {
        for (int x = (y + pass) % 2; x < area.width; x += 2) {
          relax(photo, matte, x, y, layers);
        }
      }
    });
  }
  return layers;
}

}  // namespace

CleanColors::CleanColors(const Image& photo, const Image& matte, bool removes_spill,
                         const ParallelFor& parallel_for)
    : factor_(reduction_for(photo.bounds(), kRasterPixels)) {
  const Raster small = read_reduced(photo, factor_, parallel_for);
  const Map shares = shares_of(read_reduced(matte, factor_, parallel_for));
  layers_ = separate(small, shares, parallel_for);
  if (removes_spill && photo.colors() > 1) {
    spill_.emplace(small, shares, layers_.back);
  }
}

void CleanColors::write(const Image& photo, const Image& matte, Image& output, const Rect& area,
                        const ParallelFor& parallel_for) const {
  for_each_tile(area, kTileSide, kTileSide, parallel_for, [&](const Rect& tile) {
    const Map shares = shares_of(read_area(matte, tile));
    const Rect whole = under(layers_.front[0].area(), factor_);
    Map is_changed =
        map_of(tile, [&](int x, int y) { return shares(x, y) > 0 && shares(x, y) < 1; });
    const bool has_spill =
        spill_ && !is_blank(shares) && spill_->reaches(over(tile, factor_).grown(1));
    Plane<float> packed;
    if (is_blank(is_changed) && !has_spill) {
      photo.read(tile, packed);
      output.write(packed);
      return;
    }
    Block block(photo, tile, 0, kSerial);
    ColorPlanes color;
    Map weight;
    block.read(color, weight);
    for (int c = 0; c < color.count; ++c) {
      const Map front = stretched_onto(layers_.front[c], whole, tile);
      const Map back = stretched_onto(layers_.back[c], whole, tile);
      for_each_pixel(tile, [&](int x, int y) {
        const float share = shares(x, y);
        const float seen = color[c](x, y);
        const float rest = seen - (share * front(x, y) + (1 - share) * back(x, y));
        const float own = share / (share * share + (1 - share) * (1 - share));
        if (is_changed(x, y) > 0) {
          color[c](x, y) =
              std::clamp(front(x, y) + own * rest, std::min(seen, 0.0F), std::max(seen, 1.0F));
        }
      });
    }
    if (has_spill) {
      const Map removed = spill_->remove(whole, color);
      is_changed = map_of(
          tile, [&](int x, int y) { return is_changed(x, y) + removed(x, y) * shares(x, y) > 0; });
    }
    block.write({.color = color, .weight = weight, .amount = &is_changed}, output);
  });
}

}  // namespace edgewise::matte
