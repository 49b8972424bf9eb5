// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/amending.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/labelling/pixel_sets.h"
#include "ops/maps/maps.h"

namespace edgewise::cutout {
namespace {

// Between these odds the network's word takes over from the matte, which would see through a cheek
// of the background's colour. Loose hair lies outside, so there it must be surer.
constexpr std::array kSurelyIn{1.0F, 3.5F};
constexpr std::array kSurelyOut{3.0F, 7.0F};
// Under the Hair brush it keeps only what is plainly solid.
constexpr std::array kPlainlyIn{7.0F, 11.0F};

// Cuts down to each level in turn what stands above it, and is joined to no anchor.
void level_islands(const Map& anchors, std::initializer_list<float> levels, Map& map) {
  for (const float level : levels) {
    labelling::for_each_blob(map, level, [&](const std::vector<labelling::Point>& pixels) {
      if (std::ranges::none_of(pixels,
                               [&](const auto& at) { return anchors(at.first, at.second) > 0; })) {
        labelling::paint(pixels, level == std::min(levels) ? 0 : level, map);
      }
    });
  }
}

// What is faint must be a line. On black, a few hundredths of a blotch are plain to see.
void remove_blotches(const Map& hair, Map& matte) {
  constexpr int kShortestHair = 6;  // to either side
  constexpr std::array kFaint{0.015F, 0.05F};
  constexpr std::array kBold{0.12F, 0.25F};
  const Map lines = near_lines(matte, kShortestHair, kFaint);
  for_each_pixel(matte.area(), [&](int x, int y) {
    const float kept = std::max(lines(x, y), smooth_step(matte(x, y), kBold));
    matte(x, y) *= 1 - hair(x, y) * (1 - kept);
  });
}

}  // namespace

Map near_lines(const Map& matte, int radius, const std::array<float, 2>& faint) {
  const Map lines = dilated(opened_along_lines(matte, radius), 1);
  return map_of(matte.area(), [&](int x, int y) { return smooth_step(lines(x, y), faint); });
}

void hold_to_odds(const Focus& focus, const Map& odds, const Map& hair, Map& matte) {
  const Rect area = odds.area();
  // The odds are steep at any edge. At one that is out of focus, they would cut it off.
  const Map& softness = focus.very_soft;
  const Map around =
      blurred(map_of(area, [&](int x, int y) { return odds(x, y) > 0; }), kBlurredEdge * 0.6);
  for_each_pixel(area, [&](int x, int y) {
    const float own = odds(x, y);
    const float firm =
        std::lerp(smooth_step(own, kSurelyIn), smooth_step(around(x, y), 0.5F, 1), softness(x, y));
    const float clear = std::lerp(smooth_step(-own, kSurelyOut),
                                  1 - smooth_step(around(x, y), 0, 0.3F), softness(x, y));
    matte(x, y) =
        own > 0 ? std::max(matte(x, y), std::lerp(firm, smooth_step(own, kPlainlyIn), hair(x, y)))
                : std::min(matte(x, y), 1 - (1 - hair(x, y)) * clear);
  });
}

void hold_to_outline(const Map& odds, const Map& confusion, Map& matte) {
  constexpr double kLeeway = 1.8;
  constexpr std::array kOutside{0.03F, 0.35F};  // of the blurred outline
  constexpr std::array kInside{0.68F, 0.96F};
  const Map around =
      blurred(map_of(odds.area(), [&](int x, int y) { return odds(x, y) > 0; }), kLeeway);
  for_each_pixel(odds.area(), [&](int x, int y) {
    const float held = std::clamp(matte(x, y), smooth_step(around(x, y), kInside),
                                  smooth_step(around(x, y), kOutside));
    matte(x, y) += confusion(x, y) * (held - matte(x, y));
  });
}

void remove_veil(const Map& hair, Map& matte) {
  constexpr int kWidestHair = 3;  // to either side
  constexpr std::array kThinnestLock{0.15F, 0.35F};
  const Rect area = matte.area();
  // Once for the veil between the hairs, and once for the same within the subject.
  for (int side = 0; side < 2 && !is_blank(hair); ++side) {
    const Map smooth = blurred(matte, 1);
    const Map veil = dilated(eroded(smooth, kWidestHair), kWidestHair);
    matte = map_of(area, [&](int x, int y) {
      const float faint = 1 - smooth_step(veil(x, y), kThinnestLock);
      return 1 - std::max(matte(x, y) - hair(x, y) * faint * veil(x, y), 0.0F) /
                     (1 - hair(x, y) * faint * veil(x, y));
    });
  }
  if (!is_blank(hair)) {
    remove_blotches(hair, matte);
  }
}

void remove_wide_finds(const Map& odds, const Map& hair, Map& matte) {
  constexpr int kWidestLock = 7;  // to either side
  if (is_blank(hair)) {
    return;
  }
  const Map found = map_of(matte.area(), [&](int x, int y) {
    return matte(x, y) * smooth_step(-odds(x, y), kSurelyOut[0] / 2, kSurelyOut[0]);
  });
  const Map wide =
      blurred(dilated(eroded(blurred(found, 1.5), kWidestLock), kWidestLock + kBlurredEdge / 2), 1);
  for_each_pixel(matte.area(), [&](int x, int y) {
    matte(x, y) -= hair(x, y) * found(x, y) * smooth_step(wide(x, y), 0.4F, 0.7F);
  });
}

void remove_islands(const Map& odds, const Map& hair, Map& matte) {
  constexpr float kTrueGap = 0.5F;  // under the Hair brush, a hole must be clearer
  const Rect area = matte.area();
  level_islands(map_of(area, [&](int x, int y) { return odds(x, y) > 0 || hair(x, y) > 0.5F; }),
                {0.45F, 0.25F, 0.12F, 0.05F}, matte);
  Map holes = map_of(area, [&](int x, int y) { return 1 - matte(x, y); });
  level_islands(
      map_of(area, [&](int x, int y) { return odds(x, y) <= 0 || holes(x, y) > kTrueGap; }),
      {0.25F, 0.12F, 0.05F}, holes);
  matte = map_of(area, [&](int x, int y) { return 1 - holes(x, y); });
}

}  // namespace edgewise::cutout
