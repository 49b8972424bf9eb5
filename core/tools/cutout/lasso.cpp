// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/lasso.h"

#include "ops/maps/maps.h"
#include "tools/cutout/prompts.h"
#include "tools/cutout/subject_odds.h"

namespace edgewise::cutout {
namespace {

constexpr float kWidestSlip = 0.03F;  // of the longer side, by which a subject reaches out
constexpr float kOutsideCost = 2;     // in a score whose terms are shares
constexpr size_t kMostPieces = 12;    // each costs three questions
// A further thing in the outline lies in it by this share, and has this much of its area.
constexpr float kLeastInside = 0.9F;
constexpr float kLeastThing = 0.05F;
constexpr int kMostThings = 4;
constexpr float kLeastFilled = 0.97F;  // of its box, by a rectangle

// The answer to its box, or to its middle. As a mask, the outline itself would come back.
Map thing_within(const Blob& outline, const Rect& area, const Segmenter& segmenter) {
  const Map inside = painted(outline, area);
  const Map distance = labelling::distance_from(inside);
  const Map outside = map_of(area, [&](int x, int y) {
    return distance(x, y) > kWidestSlip * static_cast<float>(std::max(area.width, area.height));
  });
  std::vector<Segment> segments =
      ask(segmenter, corners_of(labelling::box_of(outline), area), area);
  if (const Blob core = core_of(inside); !core.empty()) {
    std::ranges::move(things_under(core, true, area, segmenter), std::back_inserter(segments));
  }
  const Map& odds = std::ranges::max_element(segments, {}, [&](const Segment& segment) {
                      return segment.quality + stability(segment.odds) +
                             overlap(segment.odds, inside) -
                             kOutsideCost * count_above(product(segment.odds, outside)) /
                                 std::max(count_above(segment.odds), 1.0F);
                    })->odds;
  return map_of(area, [&](int x, int y) { return outside(x, y) > 0 ? -kSureOdds : odds(x, y); });
}

}  // namespace

Map odds_within(const Map& outline, const Rect& bounds, const Segmenter& segmenter) {
  const Map drawn = odds_of_mask(outline, bounds);
  const Rect area = drawn.area();
  const Map inside = map_of(area, [&](int x, int y) { return drawn(x, y) > 0; });
  Map odds = blank_odds(bounds);
  std::vector<Blob> pieces = blobs_of(inside);
  pieces.resize(std::min(pieces.size(), kMostPieces));
  for (const Blob& piece : pieces) {
    odds = larger_of(odds, thing_within(piece, area, segmenter));
  }
  // A box stands for one thing, and a lasso may hold two. A rectangle holds much by chance.
  const bool is_rectangle =
      pieces.size() == 1 &&
      static_cast<float>(pieces[0].size()) >
          kLeastFilled * static_cast<float>(labelling::box_of(pieces[0]).pixels());
  Map asked(area, 1, 0);
  for (int round = 1; round < kMostThings && !is_rectangle; ++round) {
    const Blob core = core_of(map_of(area, [&](int x, int y) {
      return inside(x, y) > 0 && odds(x, y) <= 0 && asked(x, y) == 0;
    }));
    if (core.empty()) {
      break;
    }
    asked = larger_of(asked, painted(core, area));
    for (const Segment& segment :
         ask(segmenter, prompts_on(core, 1, Prompt::Kind::kObject, area), area)) {
      const float size = count_above(segment.odds);
      if (segment.quality > kLeastQuality && size > kLeastThing * count_above(inside) &&
          count_above(product(segment.odds, inside)) > kLeastInside * size) {
        odds = larger_of(odds, segment.odds);
      }
    }
  }
  return firmed(odds);
}

}  // namespace edgewise::cutout
