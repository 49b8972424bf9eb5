// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/texture.h"

#include <cmath>
#include <limits>

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "tools/lift/cells.h"
#include "tools/lift/samples.h"

namespace edgewise::lift {
namespace {

constexpr int kSampleSide = 128;  // pixels
constexpr int kSamples = 56;

constexpr float kLeastOfWindows =
    0.25F;  // calm cells with less of the calm windows' energy show that those are not calm
constexpr float kOverCalmCells = 12;  // no texture has a cell with this many times their energy
constexpr float kLeastShown = 0.25F;  // of a window whose other cells are left out

// Over a model's variance. Far below it, a window shows a margin or the scanner's lid. That does
// not hold for what a pattern leaves of a patch, which can be mostly picture.
constexpr float kLacksTexture = 0.05F;
// Far above it, the calmest windows still have picture in them. One patch is a poor sample of a
// sheet, and was seen to be nine times off, so a tighter bound would leave grain.
constexpr float kMostOverModel = 10;
// What a pattern leaves varies more over the sheet, with its bends and its tones.
constexpr float kMostOverModelOfPattern = 64;
constexpr float kMoreInLastBand = 4;  // a patch holds only a few of its waves

float share_shown(const Map& weight, const Rect& window) {
  float shown = 0;
  for_each_pixel(window, [&](int x, int y) { shown += weight(x, y) > 0 ? 1 : 0; });
  return shown / static_cast<float>(window.pixels());
}

}  // namespace

std::vector<WindowPower> Texture::windows_in(const Image& image, const Rect& area) const {
  Raster pixels = read_area(image, separation.read_for(area));
  const Map weight = pixels.weight.copy();
  if (most_energy > 0) {
    for_each_cell(separation.encoding().encode(pixels.color)[0],
                  [&](const Rect& cell, float energy) {
                    for_each_pixel(energy > most_energy ? cell.grown(1) : Rect(),
                                   [&](int x, int y) { pixels.weight(x, y) = 0; });
                  });
  }
  std::vector<WindowPower> windows = window_powers(separation.parts_of(pixels, area).detail);
  const auto middle = [](const WindowPower& own) {
    return own.window.grown(-own.window.width / 8);
  };
  if (most_energy > 0) {
    std::erase_if(windows, [&](const WindowPower& own) {
      return share_shown(pixels.weight, middle(own)) < kLeastShown;
    });
    for (WindowPower& own : windows) {
      for_each_pixel(own.power.area(), [&, shown = share_shown(pixels.weight, middle(own))](
                                           int bin, int c) { own.power(bin, c) /= shown; });
    }
    pixels.weight = weight.copy();
  }
  std::erase_if(windows,
                [&](const WindowPower& own) { return !is_measurable(pixels, middle(own)); });
  return windows;
}

Texture::Texture(const Image& image, Pattern found, const Model* model,
                 const ParallelFor& parallel_for)
    : pattern(std::move(found)), separation(image, pattern, parallel_for) {
  Bands expected = model != nullptr ? model->grain : Bands{};
  const float slope = model != nullptr ? separation.encoding().slope_at(model->tone) : 1;
  for_each_pixel({0, 0, kBands, 2},
                 [&](int band, int part) { expected[part][band] *= slope * slope; });
  const std::vector<Rect> tiles = sample_tiles(image.bounds(), kSampleSide, kSamples);
  const auto measure = [&] {
    std::vector<std::vector<WindowPower>> of_tiles(tiles.size());
    parallel_for(static_cast<int>(tiles.size()), [&](int t) {
      const int more = kWindowSides[0] / 2;
      of_tiles[t] = windows_in(
          image, Rect{tiles[t].x, tiles[t].y, tiles[t].width + more, tiles[t].height + more}.within(
                     image.bounds()));
    });
    std::vector<WindowPower> windows;
    for (std::vector<WindowPower>& some : of_tiles) {
      std::ranges::move(some, std::back_inserter(windows));
    }
    variances.resize(windows.size());
    std::ranges::transform(windows, variances.begin(),
                           [](const WindowPower& own) { return variance_of(own.bands()); });
    // But if most of them lack it, this is another kind of picture.
    if (const float least = kLacksTexture * variance_of(expected);
        pattern.peaks.empty() && quantile(variances, 0.4) > least) {
      std::erase_if(windows,
                    [&](const WindowPower& own) { return variance_of(own.bands()) < least; });
    }
    spectra = measure_spectra(windows);
  };
  measure();
  if (spectra && pattern.peaks.empty()) {
    const float calm = calm_cells_energy(image, separation.encoding());
    if (calm < kLeastOfWindows * spectra->slope_energy()) {
      most_energy = kOverCalmCells * calm + std::numeric_limits<float>::min();
      measure();
    }
  }
  if (spectra && model != nullptr && !pattern.is_screen) {
    const float most = pattern.peaks.empty() ? kMostOverModel : kMostOverModelOfPattern;
    for_each_pixel({0, 0, kBands, 2}, [&](int band, int part) {
      expected[part][band] *= band == kBands - 1 ? kMoreInLastBand * most : most;
    });
    spectra->limit_to(expected);
  }
}

int reduction_of(const Pattern& pattern) {
  return pattern.is_screen ? static_cast<int>(std::ceil(pattern.period / Screen::kLongestPeriod))
                           : 1;
}

Pattern on_reduced_copy(Pattern pattern, int factor) {
  pattern.period /= factor;
  for (Peak& peak : pattern.peaks) {
    peak.frequency = {peak.frequency.x * factor, peak.frequency.y * factor};
  }
  return pattern;
}

}  // namespace edgewise::lift
