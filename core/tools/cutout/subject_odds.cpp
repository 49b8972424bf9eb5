// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/subject_odds.h"

#include <cmath>
#include <optional>

#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/cutout/prompts.h"

namespace edgewise::cutout {
namespace {

using Kind = Prompt::Kind;

constexpr int kGridSide = 512;  // the longer one; twice the network's, so that thin strokes last
constexpr float kStrokeOdds = 3;
constexpr int kPromptsOnThing = 3;
constexpr int kPromptsOnCorrection = 2;
// Each stroke costs two questions. Beyond so many, the smallest ones only count where they lie.
constexpr size_t kMostStrokesAsked = 24;
constexpr size_t kMostStrokesRecalled = 4;  // of each side, as the prompts around a correction

// The terms of a score are shares, and these are their weights.
constexpr float kWholeBonus = 0.15F;  // people mean the person, and the network is surer of a shirt
constexpr float kSizeBonus = 0.05F;   // for each factor of e in the area
constexpr float kInstabilityCost = 0.5F;
constexpr float kDisobeyingCost = 5;
constexpr float kFarCost = 2;
constexpr float kLeastScore = 0.3F;  // below it, a correction changes just what it covers
constexpr float kMostWrong = 0.1F;   // a stroke with less on the wrong side has only slipped
// A correction reaches so many times its distance from the outline, since a click in the middle of
// a second person means all of them. It reaches farther by parts of its length and of the grid.
constexpr float kReachPerDepth = 4;
constexpr float kReachPerLength = 0.15F;
constexpr float kLeastReach = 0.01F;

// A stroke means a separate thing if it keeps this part of the grid from the subject, and the two
// share no more than this of the smaller one.
constexpr float kLeastGap = 0.02F;
constexpr float kMostShared = 0.1F;

constexpr float kWidestSlip = 0.03F;  // of the grid, by which a subject reaches out of its outline
// A further thing in a rough outline lies in it by this share, and has this much of its area.
constexpr float kLeastInside = 0.9F;
constexpr float kLeastThing = 0.05F;
constexpr float kLeastQuality = 0.75F;
constexpr int kMostThings = 4;

// Its inner half, by the distance from its outline and from the border.
Blob core_of(const Map& odds) {
  const Rect inner = odds.area().grown(-1);
  const Map depth = labelling::distance_from(
      map_of(odds.area(), [&](int x, int y) { return odds(x, y) <= 0 || !inner.contains(x, y); }));
  const float deepest = quantile(values_of(depth), 1);
  const std::vector<Blob> cores =
      blobs_of(map_of(odds.area(), [&](int x, int y) { return depth(x, y) - deepest / 2; }));
  return cores.empty() ? Blob() : cores[0];
}

// 1 for white and -1 for black.
Map signs_on(const Rect& area, const Marks& marks) {
  constexpr float kStroked = 0.3F;  // of the share that the strokes nearby have of their cells
  const Map white = resized_onto(marks.white, area);
  const Map black = resized_onto(marks.black, area);
  const Map nearby = dilated(larger_of(white, black), 1);
  return map_of(area, [&](int x, int y) {
    if (std::max(white(x, y), black(x, y)) <= kStroked * nearby(x, y)) {
      return 0;
    }
    return white(x, y) > black(x, y) ? 1 : -1;
  });
}

Map times(const Map& map, float factor) {
  return map_of(map.area(), [&](int x, int y) { return factor * map(x, y); });
}

Kind kind_of(float sign) { return sign > 0 ? Kind::kObject : Kind::kBackground; }

std::vector<Segment> things_under(const Blob& stroke, bool completes, const Rect& area,
                                  const Segmenter& segmenter) {
  std::vector<Segment> segments =
      ask(segmenter, prompts_on(stroke, kPromptsOnThing, Kind::kObject, area), area);
  for (Segment& segment : segments) {
    if (segment.is_whole && completes) {
      segment = completed(segmenter, segment, stroke);
    }
  }
  return segments;
}

// The answer to its box, or to its middle. As a mask, the outline itself would come back.
Map thing_within(const Blob& outline, const Rect& area, const Segmenter& segmenter) {
  const Map inside = painted(outline, area);
  const Map distance = labelling::distance_from(inside);
  const Map outside =
      map_of(area, [&](int x, int y) { return distance(x, y) > kWidestSlip * kGridSide; });
  std::vector<Segment> segments = ask(segmenter, corners_of(box_around(outline), area), area);
  if (const Blob core = core_of(inside); !core.empty()) {
    std::ranges::move(things_under(core, true, area, segmenter), std::back_inserter(segments));
  }
  const Map& odds = std::ranges::max_element(segments, {}, [&](const Segment& segment) {
                      return segment.quality + stability(segment.odds) +
                             overlap(segment.odds, inside) -
                             kFarCost * count_above(product(segment.odds, outside)) /
                                 std::max(count_above(segment.odds), 1.0F);
                    })->odds;
  return map_of(area, [&](int x, int y) { return outside(x, y) > 0 ? -kSureOdds : odds(x, y); });
}

class Corrector {
 public:
  Corrector(const Map& odds, Map heeded, const Segmenter& segmenter)
      : area_(odds.area()), odds_(odds.copy()), heeded_(std::move(heeded)), segmenter_(segmenter) {}

  void heed(const Blob& stroke, float sign, bool may_ask) {
    Blob wrong = stroke;
    std::erase_if(wrong, [&](const auto& at) { return sign * odds_(at.first, at.second) > 0; });
    if (may_ask &&
        static_cast<float>(wrong.size()) > kMostWrong * static_cast<float>(stroke.size())) {
      std::vector<Segment> things = things_under(wrong, sign > 0, area_, segmenter_);
      if (sign < 0 || wrong.size() < stroke.size() || !add_separate_thing(things, stroke)) {
        mend(wrong, sign, std::move(things));
      }
    }
    for (const auto& [x, y] : stroke) {
      odds_(x, y) = sign * std::max(sign * odds_(x, y), kStrokeOdds);
      heeded_(x, y) = sign;
    }
  }

  Map finish() { return std::move(odds_); }

 private:
  // The first subject, or a second one that stands apart. Gives whether there is such a thing.
  bool add_separate_thing(const std::vector<Segment>& things, const Blob& stroke) {
    const Segment& best = *std::ranges::max_element(things, {}, [&](const Segment& segment) {
      return segment.quality + share_above(segment.odds, stroke) + stability(segment.odds) +
             kSizeBonus * std::log(count_above(segment.odds) + 1) +
             (segment.is_whole ? kWholeBonus : 0);
    });
    const Map thing = without_islands(best.odds, stroke);
    const Map taken =
        map_of(area_, [&](int x, int y) { return odds_(x, y) > 0 || heeded_(x, y) < 0; });
    const float gap = kLeastGap * kGridSide;
    if (!is_blank(odds_) && (best.quality < kLeastQuality ||
                             share_above(dilated(odds_, static_cast<int>(gap)), stroke) > 0 ||
                             count_above(product(thing, taken)) >
                                 kMostShared * std::min(count_above(thing), count_above(odds_)))) {
      return false;
    }
    for_each_pixel(area_, [&](int x, int y) {
      odds_(x, y) = heeded_(x, y) < 0 ? odds_(x, y) : std::max(odds_(x, y), thing(x, y));
    });
    return true;
  }

  [[nodiscard]] std::vector<Prompt> prompts_so_far() const {
    std::vector<Prompt> prompts;
    for (const float sign : {1.0F, -1.0F}) {
      std::vector<Blob> strokes = blobs_of(times(heeded_, sign));
      if (strokes.empty() && sign > 0) {
        strokes.push_back(core_of(odds_));
      }
      strokes.resize(std::min(strokes.size(), kMostStrokesRecalled));
      for (const Blob& stroke : strokes) {
        if (!stroke.empty()) {
          const int count = prompts.empty() ? kPromptsOnThing : kPromptsOnCorrection;
          std::ranges::copy(prompts_on(stroke, count, kind_of(sign), area_),
                            std::back_inserter(prompts));
        }
      }
    }
    return prompts;
  }

  // The subject seen anew. The odds are for the stroke's side.
  [[nodiscard]] std::vector<Segment> seen_anew(const Blob& wrong, float sign) const {
    std::vector<Prompt> prompts = prompts_so_far();
    std::ranges::copy(prompts_on(wrong, kPromptsOnCorrection, kind_of(sign), area_),
                      std::back_inserter(prompts));
    std::vector<Segment> segments = ask(segmenter_, prompts, area_, &odds_);
    for (Segment& segment : segments) {
      segment.odds = times(segment.odds, sign);
    }
    return segments;
  }

  [[nodiscard]] float reach_of(const Blob& wrong, const Map& open) const {
    const Map depth =
        labelling::distance_from(map_of(area_, [&](int x, int y) { return open(x, y) == 0; }));
    float sum = 0;
    for (const auto& [x, y] : wrong) {
      sum += std::min<float>(depth(x, y), kGridSide);
    }
    const Rect box = box_around(wrong);
    return kReachPerDepth * sum / static_cast<float>(wrong.size()) +
           kReachPerLength * static_cast<float>(std::hypot(box.width, box.height)) +
           kLeastReach * kGridSide;
  }

  void mend(const Blob& wrong, float sign, std::vector<Segment> proposals) {
    std::ranges::move(seen_anew(wrong, sign), std::back_inserter(proposals));
    const Map stroke = painted(wrong, area_);
    const Map open = map_of(area_, [&](int x, int y) { return sign * odds_(x, y) <= 0; });
    const Map distance = labelling::distance_from(stroke);
    const Map far = map_of(
        area_, [&, reach = reach_of(wrong, open)](int x, int y) { return distance(x, y) > reach; });
    const Map opposed =
        map_of(area_, [&](int x, int y) { return sign * heeded_(x, y) < 0 && stroke(x, y) == 0; });
    const auto change_above = [&](const Map& odds, float level) {
      const Map change =
          map_of(area_, [&](int x, int y) { return open(x, y) > 0 && odds(x, y) > level; });
      return product(change, joined_to_strokes(change, stroke));
    };
    const auto share_in = [](const Map& part, const Map& whole) {
      return count_above(product(part, whole)) / std::max(count_above(whole), 1.0F);
    };
    float best = kLeastScore;
    Map taken;
    Map zone(area_, 1, 0);
    for (Segment& segment : proposals) {
      Map change = change_above(segment.odds, 0);
      const Map sure =
          map_of(area_, [&](int x, int y) { return segment.odds(x, y) > kUnsureOdds; });
      const float score =
          share_above(change, wrong) - (1 - segment.quality) -
          kInstabilityCost * (1 - share_in(sure, change_above(segment.odds, -kUnsureOdds))) -
          kDisobeyingCost * share_in(change, opposed) - kFarCost * share_in(far, change);
      if (score > best) {
        best = score;
        taken = std::move(segment.odds);
        zone = dilated(change, 1);
      }
    }
    for_each_pixel(area_, [&](int x, int y) {
      if (zone(x, y) > 0 && opposed(x, y) == 0) {
        odds_(x, y) = sign * std::max(sign * odds_(x, y), taken(x, y));
      }
    });
  }

  Rect area_;
  Map odds_;
  Map heeded_;  // as from signs_on()
  const Segmenter& segmenter_;
};

}  // namespace

Map blank_odds(const Rect& bounds) {
  const double scale = double{kGridSide} / std::max(bounds.width, bounds.height);
  const auto scaled = [&](int length) {
    return std::max(1, static_cast<int>(std::lround(scale * length)));
  };
  return {{0, 0, scaled(bounds.width), scaled(bounds.height)}, 1, -kSureOdds};
}

Map odds_of_mask(const Map& mask, const Rect& bounds) {
  const Map shares = resized_onto(mask, blank_odds(bounds).area());
  return map_of(shares.area(), [&](int x, int y) { return kSureOdds * (2 * shares(x, y) - 1); });
}

Map odds_within(const Map& outline, const Rect& bounds, const Segmenter& segmenter) {
  const Map drawn = odds_of_mask(outline, bounds);
  const Rect area = drawn.area();
  const Map inside = map_of(area, [&](int x, int y) { return drawn(x, y) > 0; });
  Map odds = blank_odds(bounds);
  std::vector<Blob> pieces = blobs_of(inside);
  pieces.resize(std::min(pieces.size(), kMostStrokesAsked));
  for (const Blob& piece : pieces) {
    odds = larger_of(odds, thing_within(piece, area, segmenter));
  }
  // A box stands for one thing, and a lasso may hold two.
  Map asked(area, 1, 0);
  for (int round = 1; round < kMostThings; ++round) {
    const Blob core = core_of(map_of(area, [&](int x, int y) {
      return inside(x, y) > 0 && odds(x, y) <= 0 && asked(x, y) == 0;
    }));
    if (core.empty()) {
      break;
    }
    asked = larger_of(asked, painted(core, area));
    for (const Segment& segment : ask(segmenter, prompts_on(core, 1, Kind::kObject, area), area)) {
      const float size = count_above(segment.odds);
      if (segment.quality > kLeastQuality && size > kLeastThing * count_above(inside) &&
          count_above(product(segment.odds, inside)) > kLeastInside * size) {
        odds = larger_of(odds, segment.odds);
      }
    }
  }
  return odds;
}

// The largest white stroke goes first. Where strokes come with no order, it is most often the one
// that the others correct.
Map corrected(const Map& odds, const Marks& before, const Marks& now, const Segmenter& segmenter) {
  const Rect area = odds.area();
  const Map earlier = signs_on(area, before);
  const Map signs = signs_on(area, now);
  const Map heeded =
      map_of(area, [&](int x, int y) { return signs(x, y) == earlier(x, y) ? signs(x, y) : 0; });
  std::vector<std::pair<Blob, float>> strokes;
  for (const float sign : {1.0F, -1.0F}) {
    for (Blob& blob : blobs_of(map_of(
             area, [&](int x, int y) { return signs(x, y) == sign && heeded(x, y) == 0; }))) {
      strokes.emplace_back(std::move(blob), sign);
    }
  }
  if (!strokes.empty()) {
    std::stable_sort(strokes.begin() + 1, strokes.end(),
                     [](const auto& a, const auto& b) { return a.first.size() > b.first.size(); });
  }
  Corrector corrector(odds, heeded.copy(), segmenter);
  for (size_t i = 0; i < strokes.size(); ++i) {
    corrector.heed(strokes[i].first, strokes[i].second, i < kMostStrokesAsked);
  }
  return corrector.finish();
}

bool erases_stroke(const Marks& before, const Marks& now) {
  const Map stays = larger_of(now.white, now.black);
  return std::ranges::any_of(blobs_of(larger_of(before.white, before.black)),
                             [&](const Blob& stroke) { return share_above(stays, stroke) < 0.5F; });
}

}  // namespace edgewise::cutout
