// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/outline.h"

#include <cmath>

#include "ops/blur/local_mean.h"
#include "ops/maps/maps.h"

namespace edgewise::skin {
namespace {

// Lengths are in widths of the face, and colours in logarithms.
constexpr float kStride = 1.0F / 35;  // of a round
constexpr float kRoughestRim = 3;     // times the roughest skin
constexpr float kWidestFlaw = 1.0F / 6;
constexpr float kDarkestFlaw = 0.35F;

// A feature is darker or redder than the skin beside it, and a sheen is lighter.
bool is_like(const Tone& gap) {
  return gap.light > -0.1F && gap.light < 0.3F && gap.flush() > -0.08F && gap.flush() < 0.09F &&
         std::abs(gap.yellow) < 0.12F;
}

}  // namespace

void grow_to_features(const View& view, const Complexion& complexion, const Map& lips, int rounds,
                      Map& region) {
  const Rect area = view.area();
  const Tones& tones = view.tones;
  const auto steps = std::max(1L, std::lround(kStride * view.face));
  for (int round = 0; round < rounds; ++round) {
    const Map inner = region.copy();
    const LocalMean mean(inner, std::max(1.0F, kStride * view.face));
    const std::array usual{mean(tones.light), mean(tones.red), mean(tones.yellow)};
    const auto may_join = [&, most = kRoughestRim * complexion.roughest()](int x, int y) {
      const Tone gap = tones(x, y) - Tone{usual[0](x, y), usual[1](x, y), usual[2](x, y)};
      return is_like(gap) && view.roughness(x, y) < most && lips(x, y) == 0 &&
             (gap.light > 0 || complexion.could_be(tones(x, y)));
    };
    for (int step = 0; step < steps; ++step) {
      const Map beside = dilated(region, 1);
      for_each_pixel(area, [&](int x, int y) {
        if (beside(x, y) > region(x, y) && may_join(x, y)) {
          region(x, y) = 1;
        }
      });
    }
  }
}

void fill_flaws(const View& view, Map& region) {
  const Map usual = LocalMean(region, view.face / 20)(view.tones.light);
  const Map holes = map_of(view.area(), [&](int x, int y) { return 1 - region(x, y); });
  labelling::for_each_blob(holes, 0, [&](const std::vector<Point>& pixels) {
    const Rect box = box_of(pixels);
    float darkest = 0;
    for (const auto& [x, y] : pixels) {
      darkest = std::max(darkest, usual(x, y) - view.tones.light(x, y));
    }
    if (static_cast<float>(std::max(box.width, box.height)) < kWidestFlaw * view.face &&
        darkest < kDarkestFlaw) {
      paint(pixels, 1, region);
    }
  });
  region = without(region, dilated(view.is_bold, 1));
}

}  // namespace edgewise::skin
