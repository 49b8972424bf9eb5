// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/things.h"

#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/cutout/prompts.h"

namespace edgewise::cutout {
namespace {

constexpr Rect kArea{0, 0, 256, 256};  // the network sees no finer
constexpr int kPointsAlongSide = 11;
constexpr float kLeastStability = 0.8F;
constexpr float kLeastArea = 0.002F;  // of the photo; a smaller thing is a leaf of the texture
// A stroke touches a thing if it has this share of itself there. Less is a slip of the brush.
constexpr float kLeastTouch = 0.1F;
// With more of it in the region, a thing is more of the texture, as a second bush is.
constexpr float kMostInRegion = 0.7F;

}  // namespace

Things::Things(const Segmenter& segmenter) {
  Map covered(kArea, 1, 0);
  const auto keep = [&](const Segment& segment) {
    if (segment.quality < kLeastQuality || stability(segment.odds) < kLeastStability ||
        count_above(segment.odds) < kLeastArea * kArea.pixels()) {
      return false;
    }
    masks_.push_back(map_of(kArea, [&](int x, int y) { return segment.odds(x, y) > 0; }));
    covered = larger_of(covered, masks_.back());
    return true;
  };
  for_each_pixel({0, 0, kPointsAlongSide, kPointsAlongSide}, [&](int i, int j) {
    const Blob point{{(2 * i + 1) * kArea.width / (2 * kPointsAlongSide),
                      (2 * j + 1) * kArea.height / (2 * kPointsAlongSide)}};
    if (share_above(covered, point) > 0) {
      return;
    }
    const std::vector<Segment> segments =
        ask(segmenter, prompts_on(point, 1, Prompt::Kind::kObject, kArea), kArea);
    // Hair may look wholly like a hedge, and is kept out only as a part of its person.
    if (std::ranges::count_if(segments, keep) > 0) {
      for (const Segment& segment : segments) {
        if (segment.is_whole) {
          keep(completed(segmenter, segment, point));
        }
      }
    }
  });
}

Map Things::unmarked(const Map& region, const Map& marked) const {
  const Map found = resized_onto(region, kArea);
  const std::vector<Blob> strokes = blobs_of(resized_onto(marked, kArea));
  Map all(kArea, 1, 0);
  for (const Map& mask : masks_) {
    const auto touches = [&](const Blob& stroke) {
      return share_above(mask, stroke) > kLeastTouch;
    };
    if (std::ranges::none_of(strokes, touches) &&
        count_above(product(mask, found), 0.5F) < kMostInRegion * count_above(mask)) {
      all = larger_of(all, mask);
    }
  }
  const Map shares = resized_onto(all, region.area());
  return map_of(region.area(), [&](int x, int y) { return shares(x, y) > 0.5F; });
}

}  // namespace edgewise::cutout
