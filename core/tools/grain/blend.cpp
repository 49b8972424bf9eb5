// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/blend.h"

#include <array>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"

namespace edgewise::grain {
namespace {

// Pores and threads are about this part of the size of the blotches that they lie on.
constexpr double kFineShare = 0.15;
constexpr double kLeastFineSize = 0.7;  // pixels
constexpr double kCoarsestPore = 0.8;   // the study copy's pixels, and as many of the image's again
// In the study copy's pixels. The copy is itself this blurred, so a smaller size is done here.
constexpr double kLeastSizeOfBase = 0.6;

double largest_fine_size(int factor) { return kCoarsestPore * (factor + 1); }

// What a Gaussian takes from `area`, when each pixel counts by its weight.
ColorPlanes detail_of(const Raster& pixels, const Map& weight, double sigma, const Rect& area) {
  const auto blur = [&](const Map& map) {
    Map result(area, 1, 0);
    gaussian_blur(map, map.area(), sigma, area, result, kSerial);
    return result;
  };
  const Map total = blur(weight);
  ColorPlanes detail;
  detail.count = pixels.color.count;
  for (int c = 0; c < detail.count; ++c) {
    const Map& color = pixels.color[c];
    const Map sums = blur(product(color, weight));
    detail[c] = map_of(area, [&](int x, int y) {
      return (color(x, y) * total(x, y) - sums(x, y)) / std::max(total(x, y), kMinWeight);
    });
  }
  return detail;
}

struct Scales {
  Scales(double size, int study_factor)
      : factor(study_factor),
        is_small(size < kLeastSizeOfBase * factor),
        fine_size(std::min(
            size, std::clamp(kFineShare * size, kLeastFineSize, largest_fine_size(factor)))) {}

  int factor;
  bool is_small;
  double fine_size;
};

// What the full look adds to each pixel of `tile`.
ColorPlanes changes_of(const Base& base, const BlendSettings& settings, const Scales& scales,
                       const Raster& pixels, const Map& matte, const Rect& tile) {
  const Rect whole = under(base.kept.area(), scales.factor);
  const Map kept = stretched_onto(base.kept, whole, tile);
  const auto finer_than = [&](double sigma) {
    return detail_of(pixels, product(matte, pixels.weight), sigma, tile);
  };
  ColorPlanes changes = scales.is_small ? finer_than(settings.size) : ColorPlanes();
  changes.count = pixels.color.count;
  const ColorPlanes fine = settings.keep_fine > 0 ? finer_than(scales.fine_size) : ColorPlanes();
  for (int c = 0; c < changes.count; ++c) {
    const Map& color = pixels.color[c];
    Map& change = changes[c];
    if (scales.is_small) {
      for_each_pixel(tile, [&](int x, int y) { change(x, y) *= kept(x, y) - 1; });
    } else {
      change = stretched_onto(base.offset[c], whole, tile);
      for_each_pixel(tile, [&](int x, int y) { change(x, y) += (kept(x, y) - 1) * color(x, y); });
    }
    if (settings.keep_fine > 0) {
      for_each_pixel(tile, [&, share = settings.keep_fine](int x, int y) {
        change(x, y) += share * (1 - kept(x, y)) * fine[c](x, y);
      });
    }
  }
  return changes;
}

void take_out_luma(ColorPlanes& changes) {
  const Map luma = map_of(changes[0].area(), [&](int x, int y) { return luma_at(changes, x, y); });
  for (Map& change : changes.all()) {
    for_each_pixel(luma.area(), [&](int x, int y) { change(x, y) -= luma(x, y); });
  }
}

}  // namespace

void blend(const Base& base, const ToneRange& range, const region::Outline* outline,
           const BlendSettings& settings, const Image& input, Image& output, const Rect& area,
           const ParallelFor& parallel_for) {
  const float amount = settings.amount;
  const Scales scales(settings.size, study_factor(input.bounds()));
  const int margin = gaussian_radius(
      std::max(scales.is_small ? settings.size : 0, settings.keep_fine > 0 ? scales.fine_size : 0));
  for_each_block(area, margin, parallel_for, [&](const Rect& tile, const ParallelFor& passes) {
    if (amount == 0 || (outline != nullptr && !outline->touches(tile))) {
      copy_pixels(input, output, tile, passes);
      return;
    }
    Block block(input, tile, margin, passes);
    Raster pixels;
    block.read(pixels.color, pixels.weight);
    const Map matte = outline != nullptr ? outline->matte(pixels) : Map(block.known(), 1, 1);
    ColorPlanes changes = changes_of(base, settings, scales, pixels, matte, tile);
    if (settings.keeps_luma) {
      take_out_luma(changes);
    }
    range.limit(pixels.color, changes);
    for (int c = 0; c < changes.count; ++c) {
      Map& color = pixels.color[c];
      const Map& change = changes[c];
      for_each_pixel(tile, [&, share = amount](int x, int y) {
        color(x, y) += share * matte(x, y) * change(x, y);
      });
    }
    block.write({pixels.color, pixels.weight}, output);
  });
}

void write_removed_share(const Base& base, const Image& input, Image& output, const Rect& area,
                         const ParallelFor& parallel_for) {
  const int factor = study_factor(input.bounds());
  for_each_block(area, 0, parallel_for, [&](const Rect& tile, const ParallelFor&) {
    const Map kept = stretched_onto(base.kept, under(base.kept.area(), factor), tile);
    const Raster pixels = read_area(input, tile);
    const std::array mask{
        map_of(tile, [&](int x, int y) { return pixels.weight(x, y) > 0 ? 1 - kept(x, y) : 0; })};
    write_opaque(mask, tile, output);
  });
}

int reach_of_blend(const Rect& bounds) {
  return gaussian_radius(largest_fine_size(study_factor(bounds)));
}

}  // namespace edgewise::grain
