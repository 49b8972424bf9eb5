// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/lifter.h"

#include "image/block.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/lift/coarse_screen.h"

namespace edgewise::lift {
namespace {

constexpr int kTileSide = 512;  // pixels; a smaller one spends too much on its margin

}  // namespace

Rect read_for(const Texture& texture, const Rect& tile) {
  return texture.separation.read_for(Shrinkage::read_for(tile));
}

ColorPlanes lifted_off(const Raster& pixels, const Rect& tile, const Texture& texture,
                       const Shrinkage* shrinkage, const Settings& settings) {
  const Parts parts = texture.separation.parts_of(pixels, Shrinkage::read_for(tile));
  ColorPlanes taken;
  if (shrinkage != nullptr && settings.grain > 0) {
    taken = shrinkage->texture_in(parts, tile);
  } else {
    taken.count = parts.detail.count;
    std::ranges::generate(taken.all(), [&] { return Map(tile, 1, 0); });
  }
  for (int c = 0; c < taken.count; ++c) {
    Map& plane = taken[c];
    for_each_pixel(tile, [&, share = settings.grain](int x, int y) { plane(x, y) *= share; });
    if (c < parts.pattern.count) {
      for_each_pixel(tile, [&, share = settings.pattern](int x, int y) {
        plane(x, y) += share * parts.pattern[c](x, y);
      });
    }
  }
  return texture.separation.encoding().loss_of(pixels.color, taken, tile);
}

Lifter::Lifter(const Image& image, const Model* model, const ParallelFor& parallel_for) {
  const Pattern pattern = find_pattern(image, model != nullptr ? model->period : 0, parallel_for);
  factor_ = reduction_of(pattern);
  if (pattern.is_screen) {
    streaks_ = find_streaks(image, parallel_for);
  }
  const Raster small =
      factor_ > 1 ? reduced_in_light(image, streaks_, factor_, parallel_for) : Raster();
  const RasterView view(small, image.format());
  texture_ =
      std::make_unique<Texture>(factor_ > 1 ? view : image, on_reduced_copy(pattern, factor_),
                                factor_ > 1 ? nullptr : model, parallel_for);
  if (const std::optional<Spectra>& spectra = texture_->spectra;
      spectra && (!pattern.peaks.empty() || spectra->everywhere() > kFaintestGrain ||
                  spectra->bands()[0][0] > kFaintestGrain * kFaintestGrain / 4)) {
    shrinkage_.emplace(*spectra, pattern.is_screen ? texture_->pattern.period : 0,
                       Shrinkage::fitted_weights(pattern.is_screen));
  }
  for (size_t grain = 0; factor_ > 1 && grain < coarse_.size(); ++grain) {
    ColorPlanes& result = coarse_[grain] = small.copy().color;
    for_each_tile(small.area(), kTileSide, kTileSide, parallel_for, [&](const Rect& tile) {
      const ColorPlanes loss =
          lifted_off(small.part(read_for(*texture_, tile)), tile, *texture_,
                     shrinkage_ ? &*shrinkage_ : nullptr, {1, static_cast<float>(grain)});
      for (int c = 0; c < result.count; ++c) {
        for_each_pixel(tile, [&](int x, int y) { result[c](x, y) -= loss[c](x, y); });
      }
    });
  }
}

ColorPlanes Lifter::lifted_off_fine(const Raster& pixels, const Rect& tile,
                                    const Settings& settings) const {
  const Shrinkage* shrinkage = shrinkage_ ? &*shrinkage_ : nullptr;
  if (streaks_.empty()) {
    return lifted_off(pixels, tile, *texture_, shrinkage, settings);
  }
  Raster mended = pixels.copy();
  bridge_streaks(streaks_, mended);
  ColorPlanes loss = lifted_off(mended, tile, *texture_, shrinkage, settings);
  for (int c = 0; c < loss.count; ++c) {
    for_each_pixel(tile, [&](int x, int y) {
      loss[c](x, y) += settings.pattern * (pixels.color[c](x, y) - mended.color[c](x, y));
    });
  }
  return loss;
}

ColorPlanes Lifter::lifted_off_coarse(const Raster& pixels, const Rect& tile,
                                      const Settings& settings) const {
  ColorPlanes loss;
  loss.count = pixels.color.count;
  const Rect whole = under(coarse_[0][0].area(), factor_);
  for (int c = 0; c < loss.count; ++c) {
    const Map grainy = stretched_cubic(coarse_[0][c], whole, tile);
    const Map clean = stretched_cubic(coarse_[1][c], whole, tile);
    loss[c] = map_of(tile, [&](int x, int y) {
      return settings.pattern * (pixels.color[c](x, y) - grainy(x, y)) +
             settings.grain * (grainy(x, y) - clean(x, y));
    });
  }
  return loss;
}

void Lifter::run(const Image& input, Image& output, const Rect& area, const Settings& settings,
                 const ParallelFor& parallel_for) const {
  if (!settings.shows_removed && (found_nothing() || settings.pattern + settings.grain == 0)) {
    copy_pixels(input, output, area, parallel_for);
    return;
  }
  // Twice the width saves a sixth of the margins, as long as every thread gets a tile.
  const bool is_wide = std::ssize(split(area, 2 * kTileSide, kTileSide)) >= parallel_for.threads();
  for_each_tile(
      area, is_wide ? 2 * kTileSide : kTileSide, kTileSide, parallel_for, [&](const Rect& tile) {
        const Rect read =
            factor_ > 1 ? tile
                        : read_for(*texture_, tile).grown(streaks_.empty() ? 0 : kWidestStreak);
        Block block(input, tile, read, kSerial);
        Raster pixels;
        block.read(pixels.color, pixels.weight);
        ColorPlanes result = factor_ > 1 ? lifted_off_coarse(pixels, tile, settings)
                                         : lifted_off_fine(pixels, tile, settings);
        for (int c = 0; c < result.count; ++c) {
          Map& plane = result[c];
          const Map& own = pixels.color[c];
          if (settings.shows_removed) {
            for_each_pixel(tile, [&](int x, int y) { plane(x, y) += 0.5F; });
          } else {
            // Ringing must not leave the range of a print, nor may a value beyond it be clipped.
            for_each_pixel(tile, [&](int x, int y) {
              const float value = own(x, y) - plane(x, y);
              plane(x, y) =
                  own(x, y) < 0 || own(x, y) > 1 ? value : std::min(std::max(value, 0.0F), 1.0F);
            });
          }
        }
        block.write({result, pixels.weight}, output);
      });
}

}  // namespace edgewise::lift
