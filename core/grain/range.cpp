// SPDX-License-Identifier: LGPL-3.0-or-later
#include "grain/range.h"

#include "image/maps.h"

namespace edgewise::grain {
namespace {

constexpr int kSeenSide = 640;    // pixels; a photo seen whole, where a single speck sets no limit
constexpr int kCellsInSide = 12;  // a tone is nearby within one of them
// The limits leave room for a base that is merely a little off.
constexpr float kOfDarkest = 0.7F;
constexpr float kOverBrightest = 0.03F;
constexpr float kBlack = 0.004F;  // a step of 8 bits

}  // namespace

void keep_in_range(const Raster& pixels, Base& base, const ParallelFor& parallel_for) {
  const Rect area = pixels.area();
  const double scale = std::min(1.0, 1.0 * kSeenSide / pixels.longer_side());
  const Rect seen{0, 0, std::max(1, static_cast<int>(scale * area.width)),
                  std::max(1, static_cast<int>(scale * area.height))};
  const auto grey_at = [last = pixels.color.count - 1](const ColorPlanes& color, int x, int y) {
    return (color[0](x, y) + color[last / 2](x, y) + color[last](x, y)) / 3;
  };
  const Map weight = averaged_onto(pixels.weight, seen);
  std::array<Map, 2> tones;  // before and after
  parallel_for(2, [&](int i) {
    const Map weighted = map_of(area, [&](int x, int y) {
      const float own = grey_at(pixels.color, x, y);
      return pixels.weight(x, y) *
             (i == 0 ? own : base.kept(x, y) * own + grey_at(base.offset, x, y));
    });
    tones[i] = quotient(averaged_onto(weighted, seen), weight);
  });
  const auto& [before, after] = tones;
  const int reach = divide_up(std::max(seen.width, seen.height), kCellsInSide);
  const Map darkest = eroded(before, reach);
  const Map brightest = dilated(before, reach);
  bool rings = false;
  const Map share = map_of(seen, [&](int x, int y) {
    const float own = before(x, y);
    const float low = std::min(darkest(x, y), kOfDarkest * darkest(x, y));
    const float allowed =
        std::clamp(after(x, y), std::min(own, low < 0 ? low : std::max(low, kBlack)),
                   std::max(own, brightest(x, y)) + kOverBrightest);
    const bool is_out = std::abs(after(x, y) - allowed) > kBlack / 3 && weight(x, y) > kFaintWeight;
    rings = rings || is_out;
    return is_out ? (after(x, y) - allowed) / (after(x, y) - own) : 0;
  });
  if (rings) {
    base.restore(stretched_onto(dilated(share, 1), area), parallel_for);
  }
}

}  // namespace edgewise::grain
