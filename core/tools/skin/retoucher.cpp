// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/retoucher.h"

#include <cmath>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/blur/local_mean.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/skin/evening.h"
#include "tools/skin/healing.h"

namespace edgewise::skin {
namespace {

constexpr int kTileSide = 256;
constexpr float kPoreSigma = 1.0F / 260;  // of the face's width
constexpr float kEvidenceRange = 2.4F;  // from the middle of the slider to either end, as a factor

std::vector<Spot> chosen(std::vector<Spot> spots, float setting) {
  const float least =
      std::pow(kEvidenceRange, 1 - 2 * setting) / std::min(10 * setting + kMinWeight, 1.0F);
  std::erase_if(spots, [&](const Spot& spot) {
    return !spot.is_clicked && (setting == 0 || spot.evidence < least);
  });
  return spots;
}

double sum_of(const Map& map) {
  double sum = 0;
  for_each_pixel(map.area(), [&](int x, int y) { sum += map(x, y); });
  return sum;
}

// Flaws are dark, so mending them alone would make the skin lighter.
void keep_tone(const Closeup& closeup, const Map& color, float share, Map& change) {
  const Map room = map_of(
      color.area(), [&](int x, int y) { return closeup.fade(x, y) * std::max(color(x, y), 0.0F); });
  const auto drift = static_cast<float>(share * sum_of(product(change, closeup.weight)) /
                                        (sum_of(product(room, closeup.weight)) + kMinWeight));
  for_each_pixel(color.area(), [&](int x, int y) { change(x, y) -= drift * room(x, y); });
}

// Calls take(tile, false) for the tiles of `area` that are not wholly inside `place`. After each,
// it calls take(part, true) for the part that is.
void for_each_tile_by(const Rect& place, const Rect& area, const ParallelFor& parallel_for,
                      const std::function<void(const Rect&, bool)>& take) {
  for_each_tile(area, kTileSide, kTileSide, parallel_for, [&](const Rect& tile) {
    const Rect inside = tile.within(place);
    if (inside != tile) {
      take(tile, false);
    }
    if (!inside.empty()) {
      take(inside, true);
    }
  });
}

}  // namespace

Retoucher::Retoucher(const Image& image, const Skin& skin, const ParallelFor& parallel_for)
    : closeup_(image, skin, parallel_for), spots_(find_spots(closeup_, parallel_for)) {}

void Retoucher::work_out(const Settings& settings, const ParallelFor& parallel_for) {
  settings_.reset();
  const Rect area = closeup_.area();
  const Map& feather = closeup_.feather;
  const ColorPlanes& original = closeup_.pixels.color;
  const Healed clear = healed(closeup_, chosen(spots_, settings.spots));
  change_ = evening_of(closeup_, clear.color, parallel_for);
  const ColorPlanes powder = powder_of(closeup_, clear.color);
  parallel_for(original.count, [&](int c) {
    const Map& color = clear.color[c];
    Map& change = change_[c];
    for_each_pixel(area, [&](int x, int y) {
      change(x, y) = color(x, y) - original[c](x, y) + settings.evenness * change(x, y);
    });
    // With no evening, only the spots' own pixels change.
    keep_tone(closeup_, color, std::min(2 * settings.evenness, 1.0F), change);
    const Map smooth =
        settings.pores < 1
            ? LocalMean(closeup_.weight, std::max(0.7F, kPoreSigma * closeup_.face))(color)
            : color.copy();
    for_each_pixel(area, [&](int x, int y) {
      change(x, y) += feather(x, y) * (1 - settings.pores) * (smooth(x, y) - color(x, y)) +
                      settings.shine * powder[c](x, y);
    });
  });
  fine_lost_ = map_of(area, [&](int x, int y) {
    return 1 - (1 - clear.fine_lost(x, y)) * (1 - (1 - settings.pores) * feather(x, y));
  });
  touched_ = map_of(area, [&](int x, int y) {
    return fine_lost_(x, y) > 0 ||
           std::ranges::any_of(change_.all(), [&](const Map& change) { return change(x, y) != 0; });
  });
  settings_ = settings;
}

Map Retoucher::at_full_size(const Map& map, const Rect& tile) const {
  const Rect& place = closeup_.place;
  const Map own = enlarged(map, tile.moved(-place.x, -place.y), closeup_.pixels.factor);
  return map_of(tile, [&](int x, int y) { return own(x - place.x, y - place.y); });
}

void Retoucher::retouch(const Image& input, Image& output, const Rect& tile) const {
  const Map touched = at_full_size(touched_, tile);
  if (is_blank(touched)) {
    copy_pixels(input, output, tile, kSerial);
    return;
  }
  Block block(input, tile, 0, kSerial);
  Raster pixels;
  block.read(pixels.color, pixels.weight);
  const Map lost = at_full_size(fine_lost_, tile);
  for (int c = 0; c < pixels.color.count; ++c) {
    Map& color = pixels.color[c];
    if (!is_blank(lost)) {
      const Map coarse = at_full_size(closeup_.pixels.color[c], tile);
      for_each_pixel(
          tile, [&](int x, int y) { color(x, y) += lost(x, y) * (coarse(x, y) - color(x, y)); });
    }
    const Map change = at_full_size(change_[c], tile);
    for_each_pixel(tile, [&](int x, int y) { color(x, y) += change(x, y); });
  }
  block.write({.color = pixels.color, .weight = pixels.weight}, output);
}

void Retoucher::run(const Image& input, Image& output, const Rect& area, const Settings& settings,
                    const ParallelFor& parallel_for) {
  if (settings_ != settings) {
    work_out(settings, parallel_for);
  }
  for_each_tile_by(closeup_.place, area, parallel_for, [&](const Rect& tile, bool is_inside) {
    if (is_inside) {
      retouch(input, output, tile);
    } else {
      copy_pixels(input, output, tile, kSerial);
    }
  });
}

void Retoucher::write_mask(Image& output, const Rect& area, const ParallelFor& parallel_for) const {
  for_each_tile_by(closeup_.place, area, parallel_for, [&](const Rect& tile, bool is_inside) {
    write_opaque(std::array{is_inside ? at_full_size(closeup_.feather, tile) : Map(tile, 1, 0)},
                 tile, output);
  });
}

}  // namespace edgewise::skin
