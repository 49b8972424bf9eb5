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
constexpr float kWidestBlotch = 1.0F / 10;   // the blush of a cheek is wider
constexpr float kFaintestBlotch = 0.012F;
constexpr float kBoldestBlotch = 0.5F;  // no skin has more, and the gain grows exponentially
constexpr float kWidestMottle = 1.0F / 30;
constexpr float kBoldestMottle = 0.03F;
constexpr float kDarknessPerFlush = 1.25F;  // of blood
// Of the mottle. Without colour, it is all that shows of a blotch.
constexpr float kMottleShare = 0.25F;
constexpr float kMottleShareInGrey = 0.8F;

Map difference(const Map& a, const Map& b) {
  return map_of(a.area(), [&](int x, int y) { return a(x, y) - b(x, y); });
}

// A plain mean is too low on a hill, and so would flatten it. A second one of what is left mends
// that: J. Tukey's "twicing", Exploratory Data Analysis, 1977.
Map over_trend(const Map& map, const LocalMean& mean) {
  const Map first = difference(map, mean(map));
  return difference(first, mean(first));
}

// From 0 up, with no corner, and nearly the value itself well above `knee`.
float positive(float value, float knee) {
  return value > 0 ? value * value * value / (value * value + knee * knee) : 0;
}

// How much redder each place is than the clear skin around it. Where red has clipped, the colour
// says nothing of that skin.
Map excess_flush(const Closeup& closeup, const Map& flush, const Map& red) {
  constexpr float kPlainBlotch = 0.025F;
  const Rect area = closeup.area();
  const Map telling = map_of(area, [&](int x, int y) {
    return closeup.weight(x, y) * (red(x, y) > 0.97F && red(x, y) < 1.01F ? 0.02F : 1);
  });
  Map excess = difference(flush, LocalMean(telling, kWidestBlotch * closeup.face)(flush));
  for (int round = 0; round < 2; ++round) {
    const Map clear = map_of(area, [&](int x, int y) {
      const float redder = std::max(excess(x, y), 0.0F) / kPlainBlotch;
      return telling(x, y) / (1 + redder * redder);
    });
    excess = difference(flush, LocalMean(clear, kWidestBlotch * closeup.face)(flush));
  }
  return excess;
}

// What runs on beyond the skin's end is no blotch, and evening a part of it would leave a seam. So
// a membrane through the values on the rim is taken off, as in Pérez et al., "Poisson Image
// Editing".
Map without_rim(const Closeup& closeup, const Map& map) {
  constexpr float kRim = 1.0F / 28;
  constexpr float kReach = 1.0F / 11;
  const Rect area = closeup.area();
  const Map rim = map_of(area, [&](int x, int y) {
    return closeup.weight(x, y) * (1 - smooth_step(closeup.depth(x, y), 0, kRim * closeup.face));
  });
  const Map above = map_of(area, [&](int x, int y) { return std::max(map(x, y), 0.0F); });
  const Map membrane = LocalMean(rim, kReach * closeup.face / 2.5F)(above);
  return map_of(area, [&](int x, int y) {
    const float depth = closeup.depth(x, y) / closeup.face;
    return smooth_step(depth, 0, kRim) *
           (map(x, y) - membrane(x, y) * (1 - smooth_step(depth, 0, kReach)));
  });
}

ColorPlanes blank_like(const ColorPlanes& color) {
  ColorPlanes planes;
  planes.count = color.count;
  std::ranges::generate(planes.all(), [&] { return Map(color[0].area(), 1, 0); });
  return planes;
}

}  // namespace

ColorPlanes evening_of(const Closeup& closeup, const ColorPlanes& color,
                       const ParallelFor& parallel_for) {
  constexpr float kLeastFlush = 0.002F;  // a black and white print varies less
  const Rect area = closeup.area();
  const Tones tones(color, closeup.level, parallel_for);
  const LocalMean fine(closeup.weight, std::max(0.8F, kFinestBlotch * closeup.face));
  std::array<Map, 2> planes;
  parallel_for(2, [&](int i) { planes[i] = i == 0 ? fine(tones.flush()) : fine(tones.light); });
  const Map excess = without_rim(closeup, excess_flush(closeup, planes[0], color[0]));
  const Map blotches = map_of(area, [&](int x, int y) {
    return std::min(positive(excess(x, y), kFaintestBlotch), kBoldestBlotch);
  });
  const Map mottle = over_trend(
      map_of(area,
             [&](int x, int y) { return planes[1](x, y) + kDarknessPerFlush * blotches(x, y); }),
      LocalMean(closeup.weight, kWidestMottle * closeup.face));
  const std::vector<float> flushes = values_where(planes[0], [&](int x, int y) {
    return x % 4 == 0 && y % 4 == 0 && closeup.feather(x, y) == 1;
  });
  const float share = quantile(flushes, 0.75) - quantile(flushes, 0.25) > kLeastFlush
                          ? kMottleShare
                          : kMottleShareInGrey;

  ColorPlanes change = blank_like(color);
  for_each_band(area, parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      if (closeup.feather(x, y) == 0) {
        return;
      }
      const float bold = mottle(x, y) / kBoldestMottle;
      const float blotch = blotches(x, y);
      const std::array logs =
          in_channels({kDarknessPerFlush * blotch - share * mottle(x, y) / (1 + bold * bold),
                       -0.92F * blotch, 0.12F * blotch});
      for (int c = 0; c < color.count; ++c) {
        change[c](x, y) = closeup.feather(x, y) *
                          (std::max(color[c](x, y), 0.0F) + kToe * closeup.level) *
                          std::expm1(logs[c]);
      }
    });
  });
  return change;
}

ColorPlanes powder_of(const Closeup& closeup, const ColorPlanes& color) {
  constexpr float kWidestShine = 1.0F / 9;
  constexpr float kFinestShine = 1.0F / 120;  // the pores within it stay
  constexpr float kSoftest = 1.0F / 40;       // of the share that goes, which must draw no outline
  constexpr float kForm = 0.1F;               // of the skin's level; a lit cheekbone has as much
  constexpr float kLeastColor = 0.03F;        // of the skin's level, between red and blue
  constexpr float kMostTaken = 0.9F;          // skin with no shine at all looks dead
  const LocalMean fine(closeup.weight, std::max(0.8F, kFinestShine * closeup.face));
  const LocalMean wide(closeup.weight, kWidestShine * closeup.face);
  const int blue = color.count - 1;
  std::array<Map, 3> own;
  std::array<Map, 3> usual;
  for (int c = 0; c < color.count; ++c) {
    own[c] = fine(color[c]);
    usual[c] = wide(own[c]);
  }
  const Map shares =
      LocalMean(closeup.weight, kSoftest * closeup.face)(map_of(closeup.area(), [&](int x, int y) {
        const float usual_color = usual[0](x, y) - usual[blue](x, y);
        // More light would raise the difference between red and blue too.
        const float lit = usual_color > kLeastColor * closeup.level
                              ? std::max((own[0](x, y) - own[blue](x, y)) / usual_color, 1.0F)
                              : 1;
        const float white = std::max(own[blue](x, y) - lit * usual[blue](x, y), 0.0F);
        return kMostTaken * closeup.fade(x, y) * white / (white + kForm * closeup.level);
      }));
  ColorPlanes change = blank_like(color);
  for_each_pixel(closeup.area(), [&](int x, int y) {
    const float above = smooth_step(own[blue](x, y) - usual[blue](x, y), 0, kForm * closeup.level);
    for (int c = 0; c < color.count; ++c) {
      change[c](x, y) =
          -closeup.feather(x, y) * shares(x, y) * above * (own[c](x, y) - usual[c](x, y));
    }
  });
  return change;
}

}  // namespace edgewise::skin
