// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/separation.h"

#include "ops/maps/maps.h"
#include "tools/lift/samples.h"

namespace edgewise::lift {
namespace {

// For the tone curve. Many small tiles have more tones than a few large ones.
constexpr int kTileSide = 66;  // pixels: four cells, and a rim for their slopes
constexpr int kTiles = 100;

Encoding encoding_for(const Image& image, const Pattern& pattern) {
  if (pattern.is_screen) {
    return Encoding::linear_light();
  }
  std::vector<Raster> samples;
  for (const Rect& tile : sample_tiles(image.bounds(), kTileSide, kTiles)) {
    samples.push_back(read_area(image, tile));
  }
  return Encoding::stabilizing(samples);
}

int mirrored(int pixel, int length) {
  const int within = (pixel % (2 * length) + 2 * length) % (2 * length);
  return std::min(within, 2 * length - 1 - within);
}

// `map` has what the image has of `area`, and whatever that mirrors to.
Map extended(Map map, const Rect& bounds, const Rect& area) {
  if (map.area() == area) {
    return map;
  }
  const Rect inside = area.within(bounds);
  const int left = inside.empty() ? area.right() : inside.x;
  const int right = inside.empty() ? area.right() : inside.right();
  Map result(area, 1, 0);
  for (int y = area.y; y < area.bottom(); ++y) {
    const int row = mirrored(y, bounds.height);
    for (const auto& [from, to] : {std::pair(area.x, left), std::pair(right, area.right())}) {
      for (int x = from; x < to; ++x) {
        result(x, y) = map(mirrored(x, bounds.width), row);
      }
    }
    if (left < right) {
      std::copy(map.at(left, row), map.at(right, row), result.at(left, y));
    }
  }
  return result;
}

Rect with_its_mirror(const Rect& area, const Rect& bounds) {
  return Rect::between(std::min(area.x, 2 * bounds.width - area.right()),
                       std::min(area.y, 2 * bounds.height - area.bottom()),
                       std::max(area.right(), -area.x), std::max(area.bottom(), -area.y))
      .within(bounds);
}

}  // namespace

Separation::Separation(const Image& image, const Pattern& pattern, const ParallelFor& parallel_for)
    : bounds_(image.bounds()), encoding_(encoding_for(image, pattern)) {
  if (pattern.is_screen) {
    screen_.emplace(pattern.period);
  } else if (!pattern.peaks.empty()) {
    relief_.emplace(image, encoding_, pattern, parallel_for);
  }
}

Rect Separation::with_screens_windows(const Rect& area) const {
  return screen_ ? Stft::windows_over(area, Screen::kWindowSide) : area;
}

Rect Separation::detail_for(const Rect& inside) const {
  return relief_ ? relief_->read_for(inside).within(bounds_) : inside;
}

Rect Separation::read_for(const Rect& area) const {
  return windows_of(nodes_over(detail_for(with_its_mirror(with_screens_windows(area), bounds_)),
                               kMeanSpacing)
                        .grown(1),
                    kMeanSpacing)
      .within(bounds_);
}

Parts Separation::parts_of(const Raster& pixels, const Rect& area) const {
  const Rect wide = with_screens_windows(area);
  const Rect inside = with_its_mirror(wide, bounds_);
  const Map visible = visibility_of(pixels);
  ColorPlanes encoded = encoding_.encode(pixels.color);
  Map waves;
  if (relief_) {
    waves = product(visible, relief_->waves(pixels.area()));
    for_each_pixel(pixels.area(), [&](int x, int y) { encoded[0](x, y) -= waves(x, y); });
  }
  Parts parts;
  parts.shading.count = parts.detail.count = encoded.count;
  const LocalMean mean(visible, kMeanSpacing, detail_for(inside));
  for (int c = 0; c < encoded.count; ++c) {
    Map shading = mean.of(encoded[c]);
    Map detail = mean.detail_of(encoded[c], shading);
    if (c == 0 && relief_) {
      Map relief = product(relief_->shortfall(waves, detail, inside), waves);
      for_each_pixel(inside, [&](int x, int y) {
        detail(x, y) -= relief(x, y);
        relief(x, y) += waves(x, y);
      });
      parts.pattern.count = 1;
      parts.pattern[0] = extended(std::move(relief), bounds_, area);
    }
    parts.shading[c] = extended(std::move(shading), bounds_, area);
    parts.detail[c] = extended(std::move(detail), bounds_, wide);
    if (screen_) {
      const Map dotted = std::move(parts.detail[c]);
      const Map& rest = parts.detail[c] = screen_->without_dots(dotted, area, bounds_);
      parts.pattern.count = c + 1;
      parts.pattern[c] = map_of(area, [&](int x, int y) { return dotted(x, y) - rest(x, y); });
    }
  }
  return parts;
}

}  // namespace edgewise::lift
