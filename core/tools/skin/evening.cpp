// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/evening.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/blur/local_mean.h"
#include "ops/maps/maps.h"

namespace edgewise::skin {
namespace {

// Lengths are σ, in widths of the face. Contrasts are in logarithms.
constexpr float kFinestBlotch = 1.0F / 140;  // a freckle is finer
constexpr float kWidestBlotch = 1.0F / 7;    // the blush of a cheek is wider
constexpr float kWidestMottle = 1.0F / 30;
constexpr float kPlainBlotch = 0.04F;
constexpr float kBoldestBlotch = 0.25F;
constexpr float kBoldestPallor = 0.08F;  // a paler place is a highlight
constexpr float kBoldestMottle = 0.04F;
// Blood takes this much light for each step of flush, at most. Where the two do not go together
// nearby, the flush is the light's or the camera's, and only the colour is evened.
constexpr float kDarknessPerFlush = 1.3F;
constexpr float kLeastDarknessPerFlush = 0.9F;  // of a plain blotch
constexpr float kFaintestFlush = 0.003F;
// Of the mottle. Without colour, it is all that shows of a blotch.
constexpr float kMottleShare = 0.4F;
constexpr float kMottleShareInGrey = 0.9F;

Map difference(const Map& a, const Map& b) {
  return map_of(a.area(), [&](int x, int y) { return a(x, y) - b(x, y); });
}

// A plain mean is too low on a hill, and so would flatten it. A second one of what is left mends
// most of that: J. Tukey's "twicing", Exploratory Data Analysis, 1977.
Map trend_of(const Map& map, const LocalMean& mean, float twicing) {
  const Map first = mean(map);
  const Map second = mean(difference(map, first));
  return map_of(map.area(), [&](int x, int y) { return first(x, y) + twicing * second(x, y); });
}

// What the flush would be without blotches, which count little here. Shade is often redder and a
// highlight paler, so it follows the light as in the guided filter, where that varies enough.
Map usual_flush(const Map& flush, const Map& light, const Map& weight, const LocalMean& wide,
                float face) {
  constexpr float kPlainShade = 0.09F;  // blotches alone vary the light less
  constexpr float kMostFlushPerShade = 0.4F;
  const Rect area = flush.area();
  const Map first = wide(flush);
  const Map clear = map_of(area, [&](int x, int y) {
    const float redder = std::max(flush(x, y) - first(x, y), 0.0F) / kPlainBlotch;
    return weight(x, y) / (1 + redder * redder);
  });
  const LocalMean mean(clear, kWidestBlotch * face);
  const Map usual = trend_of(flush, mean, 0.3F);
  const Map lit = difference(light, trend_of(light, mean, 0.3F));
  const Map variance = mean(product(lit, lit));
  const Map covariance = mean(product(lit, difference(flush, usual)));
  return map_of(area, [&](int x, int y) {
    const float slope = covariance(x, y) / (variance(x, y) + kPlainShade * kPlainShade);
    return usual(x, y) + std::clamp(slope, -kMostFlushPerShade, kMostFlushPerShade) * lit(x, y);
  });
}

}  // namespace

ColorPlanes evening_of(const Closeup& closeup, const ColorPlanes& color, const Tones& tones,
                       const ParallelFor& parallel_for) {
  const Rect area = closeup.area();
  const LocalMean fine(closeup.weight, std::max(0.8F, kFinestBlotch * closeup.face));
  const LocalMean middle(closeup.weight, kWidestMottle * closeup.face);
  // Where red has clipped, the colour says nothing of the skin.
  const Map unclipped = fine(map_of(area, [&](int x, int y) {
    return 1 - smooth_step(color[0](x, y), 0.95F, 0.995F) *
                   (1 - smooth_step(color[0](x, y), 1.01F, 1.05F));
  }));
  const Map telling = product(closeup.weight, unclipped);
  const LocalMean wide(telling, kWidestBlotch * closeup.face);
  std::array<Map, 2> planes;  // the flush and the light
  std::array<Map, 2> bands;
  parallel_for(2, [&](int i) {
    planes[i] = i == 0 ? fine(tones.flush()) : fine(tones.light);
    bands[i] = difference(planes[i], trend_of(planes[i], middle, 0));
  });
  std::array<Map, 3> means;
  parallel_for(3, [&](int i) {
    means[i] = i < 2 ? wide(product(bands[0], bands[i]))
                     : usual_flush(planes[0], planes[1], telling, wide, closeup.face);
  });
  const Map blotches = map_of(area, [&](int x, int y) {
    const float excess = planes[0](x, y) - means[2](x, y);
    const float bold = excess / (excess > 0 ? kBoldestBlotch : kBoldestPallor);
    return (excess > 0 ? 1 : unclipped(x, y)) * excess / std::sqrt(1 + bold * bold);
  });
  const Map lighter = map_of(area, [&](int x, int y) {
    const float slope = -means[1](x, y) / (means[0](x, y) + kFaintestFlush * kFaintestFlush);
    const float least = kLeastDarknessPerFlush * smooth_step(blotches(x, y), 0, kPlainBlotch);
    return std::clamp(slope, least, kDarknessPerFlush) * blotches(x, y);
  });
  const Map light = map_of(area, [&](int x, int y) { return planes[1](x, y) + lighter(x, y); });
  const Map mottle = difference(light, trend_of(light, middle, 0.5F));

  ColorPlanes change;
  change.count = color.count;
  std::ranges::generate(change.all(), [&] { return Map(area, 1, 0); });
  for_each_band(area, parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      if (closeup.feather(x, y) == 0) {
        return;
      }
      const float share =
          std::lerp(kMottleShareInGrey, kMottleShare,
                    smooth_step(means[0](x, y), 0, kFaintestFlush * kFaintestFlush));
      const float bold = mottle(x, y) / kBoldestMottle;
      const std::array logs = in_channels({lighter(x, y) - share * mottle(x, y) / (1 + bold * bold),
                                           -0.92F * blotches(x, y), 0.12F * blotches(x, y)});
      for (int c = 0; c < color.count; ++c) {
        change[c](x, y) =
            (std::max(color[c](x, y), 0.0F) + kToe * closeup.level) * std::expm1(logs[c]);
      }
    });
  });
  return change;
}

Map shine_of(const Closeup& closeup, const ColorPlanes& color) {
  constexpr float kWidestShine = 1.0F / 9;
  constexpr float kFinestShine = 1.0F / 120;  // the pores within it stay
  constexpr float kForm = 0.06F;              // of the skin's level; a lit cheekbone has as much
  constexpr float kLeastColor = 0.03F;        // of the skin's level, between red and blue
  const LocalMean fine(closeup.weight, std::max(0.8F, kFinestShine * closeup.face));
  const LocalMean wide(closeup.weight, kWidestShine * closeup.face);
  const Map red = fine(color[0]);
  const Map blue = fine(color[color.count - 1]);
  const Map usual_red = wide(red);
  const Map usual_blue = wide(blue);
  return map_of(closeup.area(), [&](int x, int y) {
    const float usual_color = usual_red(x, y) - usual_blue(x, y);
    // More light would raise the difference between red and blue too.
    const float lit = usual_color > kLeastColor * closeup.level
                          ? std::max((red(x, y) - blue(x, y)) / usual_color, 1.0F)
                          : 1;
    const float white =
        std::max(std::min(blue(x, y) - lit * usual_blue(x, y), red(x, y) - usual_red(x, y)), 0.0F);
    return white * white / (white + kForm * closeup.level);
  });
}

}  // namespace edgewise::skin
