// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/range.h"

#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::grain {
namespace {

constexpr int kSeenSide = 640;    // pixels; a photo seen whole, where a single speck sets no limit
constexpr int kCellsInSide = 12;  // a tone is nearby within one of them
// The limits leave room for a look that is merely a little off.
constexpr float kOfDarkest = 0.7F;
constexpr float kOverBrightest = 0.03F;
// Even beside pure black, a pixel keeps this share of its tone, or three steps of 8 bits.
constexpr float kOfOwn = 0.08F;
constexpr float kBlack = 0.012F;

float grey_at(const ColorPlanes& color, int x, int y) {
  return (color[0](x, y) + color[color.count / 2](x, y) + color[color.count - 1](x, y)) / 3;
}

}  // namespace

ToneRange::ToneRange(const Raster& pixels, const Rect& bounds) : bounds_(bounds) {
  const Rect area = pixels.area();
  const double scale = std::min(1.0, 1.0 * kSeenSide / pixels.longer_side());
  const Rect seen{0, 0, std::max(1, static_cast<int>(scale * area.width)),
                  std::max(1, static_cast<int>(scale * area.height))};
  const Map sums =
      map_of(area, [&](int x, int y) { return pixels.weight(x, y) * grey_at(pixels.color, x, y); });
  const Map tones = quotient(averaged_onto(sums, seen), averaged_onto(pixels.weight, seen));
  const int reach = divide_up(std::max(seen.width, seen.height), kCellsInSide);
  const Map darkest = eroded(tones, reach);
  const Map brightest = dilated(tones, reach);
  low_ = map_of(seen,
                [&](int x, int y) { return std::min(darkest(x, y), kOfDarkest * darkest(x, y)); });
  high_ = map_of(seen, [&](int x, int y) { return brightest(x, y) + kOverBrightest; });
}

void ToneRange::limit(const ColorPlanes& own, ColorPlanes& changes) const {
  const Rect area = changes[0].area();
  const Map low = stretched_onto(low_, bounds_, area);
  const Map high = stretched_onto(high_, bounds_, area);
  const Map share = map_of(area, [&](int x, int y) {
    const float grey = grey_at(own, x, y);
    const float change = grey_at(changes, x, y);
    const float least = std::max(low(x, y), std::min(kOfOwn * grey, kBlack));
    const float room = std::max(change > 0 ? high(x, y) - grey : grey - least, 0.0F);
    return std::min((room + kMinWeight) / (std::abs(change) + kMinWeight), 1.0F);
  });
  for (Map& change : changes.all()) {
    for_each_pixel(area, [&](int x, int y) { change(x, y) *= share(x, y); });
  }
}

}  // namespace edgewise::grain
