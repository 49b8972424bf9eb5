// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/subject_odds.h"

#include <cmath>
#include <optional>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/cutout/prompts.h"

namespace edgewise::cutout {
namespace {

using Kind = Prompt::Kind;

constexpr int kGridSide = 512;  // the longer one; twice the network's, so that thin strokes last
constexpr float kStrokeOdds = 3;
constexpr int kPromptsOnCorrection = 2;
// Each stroke costs two questions. Beyond so many, the smallest ones only count where they lie.
constexpr size_t kMostStrokesAsked = 24;
constexpr size_t kMostStrokesRecalled = 4;  // of each side, as the prompts around a correction

// The terms of a score are shares, and these are their weights.
constexpr float kWholeBonus = 0.15F;  // people mean the person, and the network is surer of a shirt
constexpr float kSizeBonus = 0.05F;   // for each factor of e in the area
constexpr float kDisobeyingCost = 5;
// A vague answer risks little if it is not much larger than the stroke, as in a veil of hair.
constexpr std::array kVaguenessCost{0.25F, 0.8F};
constexpr std::array kRiskySize{2.0F, 8.0F};  // times the stroke's
// A crisp answer is one thing, such as a hat, and some of it may lie beyond the correction's reach.
// If most does, the stroke lies at its edge, and is meant to trim that.
constexpr float kFarCost = 2;
constexpr float kFarShareOfCrisp = 0.25F;
constexpr std::array kVague{0.05F, 0.2F};  // the unsure share of the answer
constexpr float kLeastScore = 0.35F;       // below it, a correction changes just what it covers
// A correction reaches so many times its distance from the outline, since a click in the middle of
// a second person means all of them. It reaches farther by parts of its length and of the grid.
constexpr float kReachPerDepth = 4;
constexpr float kReachPerLength = 0.15F;
constexpr float kLeastReach = 0.01F;

// A stroke means a separate thing if it keeps this part of the grid from the subject, and the two
// share no more than this of the smaller one.
constexpr float kLeastGap = 0.02F;
constexpr float kMostShared = 0.1F;

constexpr int kSeam = 3;                  // pixels of the grid
constexpr float kLeastCrossed = 0.05F;    // of a hole's inner half; a tyre's stroke is around it
constexpr float kMostSure = 0.25F;        // of a hole; the middle of a true gap is sure
constexpr float kLargestDoubted = 0.02F;  // of the photo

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

struct News {
  Map heeded;                                   // the signs that have not changed
  std::vector<std::pair<Blob, float>> strokes;  // the others with their signs, the white ones first
};

News news_on(const Rect& area, const Marks& before, const Marks& now) {
  const Map earlier = signs_on(area, before);
  const Map signs = signs_on(area, now);
  News news{
      map_of(area, [&](int x, int y) { return signs(x, y) == earlier(x, y) ? signs(x, y) : 0; }),
      {}};
  for (const float sign : {1.0F, -1.0F}) {
    for (Blob& blob : blobs_of(map_of(
             area, [&](int x, int y) { return signs(x, y) == sign && news.heeded(x, y) == 0; }))) {
      news.strokes.emplace_back(std::move(blob), sign);
    }
  }
  return news;
}

Map times(const Map& map, float factor) {
  return map_of(map.area(), [&](int x, int y) { return factor * map(x, y); });
}

Kind kind_of(float sign) { return sign > 0 ? Kind::kObject : Kind::kBackground; }

float share_in(const Map& part, const Map& whole) {
  return count_above(product(part, whole)) / std::max(count_above(whole), 1.0F);
}

// Whether nearly all of a stroke, or of its middle, lies on the side that it asks for. `wrong` is
// the rest of it.
bool has_only_slipped(const Blob& stroke, const Blob& wrong, const Rect& area) {
  constexpr float kMostWrong = 0.1F;
  if (static_cast<float>(wrong.size()) <= kMostWrong * static_cast<float>(stroke.size())) {
    return true;
  }
  return share_in(painted(wrong, area), middles_of(painted(stroke, area))) <= kMostWrong;
}

// A stroke along the edge of a missed part lies partly on the wall behind it, which is not meant.
// Unlike a second person, that surrounds the subject or runs along the photo's border.
bool is_grazed_ground(const Map& thing, const Blob& stroke, const Map& subject) {
  constexpr int kBeside = 4;              // pixels of the grid
  constexpr float kMostOfRing = 0.35F;    // around the subject
  constexpr float kMostOfBorder = 0.25F;  // a portrait's shoulders have a sixth
  const Rect area = thing.area();
  const Map inside = map_of(area, [&](int x, int y) { return thing(x, y) > 0; });
  const Map near = dilated(subject, kBeside);
  const Map ring = map_of(area, [&](int x, int y) { return near(x, y) > 0 && subject(x, y) <= 0; });
  const Map border =
      map_of(area, [&](int x, int y) { return !area.grown(-kBeside).contains(x, y); });
  return (share_in(inside, ring) > kMostOfRing || share_in(inside, border) > kMostOfBorder) &&
         on_rim(stroke, inside) > 0.5F;
}

// `size` is an answer's over the stroke's. The others are shares of that answer.
float risk_of(float unsure, float size, float far) {
  const float forgiven = kFarShareOfCrisp * (1 - smooth_step(unsure, kVague));
  return unsure * std::lerp(kVaguenessCost[0], kVaguenessCost[1], smooth_step(size, kRiskySize)) +
         kFarCost * std::max(far - forgiven, 0.0F);
}

// Where an answer is unsure, its outline is ragged, and takes in neighbours. So it is smoothed
// there, and ends where the network is far less sure than under the stroke.
Map without_doubts(const Map& odds, const Blob& stroke) {
  constexpr double kRaggedness = 1.5;  // pixels of the grid
  constexpr float kLeastShare = 0.3F;  // of the odds under the stroke
  float sum = 0;
  for (const auto& [x, y] : stroke) {
    sum += std::max(odds(x, y), 0.0F);
  }
  const float level = std::min(kLeastShare * sum / static_cast<float>(stroke.size()), kUnsureOdds);
  const Map smooth = blurred(
      map_of(
          odds.area(),
          [&](int x, int y) { return std::clamp(odds(x, y) - level, -kUnsureOdds, kUnsureOdds); }),
      kRaggedness);
  return map_of(odds.area(), [&](int x, int y) {
    const float own = odds(x, y) - level;
    return std::lerp(smooth(x, y), own, smooth_step(std::abs(own), 0, 2 * kUnsureOdds));
  });
}

class Corrector {
 public:
  Corrector(const Map& odds, Map heeded, const Segmenter& segmenter)
      : area_(odds.area()), odds_(odds.copy()), heeded_(std::move(heeded)), segmenter_(segmenter) {
    set_context();
  }

  void heed(const Blob& stroke, float sign, bool may_ask) {
    Blob wrong = stroke;
    std::erase_if(wrong, [&](const auto& at) { return sign * odds_(at.first, at.second) > 0; });
    if (may_ask && !has_only_slipped(stroke, wrong, area_)) {
      const Map before = times(odds_, sign);
      const bool is_apart =
          sign > 0 &&
          share_above(dilated(odds_, static_cast<int>(kLeastGap * kGridSide)), stroke) == 0;
      std::vector<Segment> things = things_under(wrong, is_apart, area_, segmenter_);
      if (is_apart && !is_blank(odds_)) {
        std::erase_if(things, [&](const Segment& thing) {
          return is_grazed_ground(thing.odds, stroke, odds_);
        });
      }
      if (!is_apart || things.empty() || !add_separate_thing(things, stroke)) {
        mend(wrong, sign, std::move(things));
      }
      close_seam(larger_of(before, painted(stroke, area_)), sign);
    }
    if (may_ask && sign > 0) {
      fill_holes(stroke);
    }
    for (const auto& [x, y] : stroke) {
      odds_(x, y) = sign * std::max(sign * odds_(x, y), kStrokeOdds);
      heeded_(x, y) = sign;
    }
    if (is_blank(context_)) {
      set_context();
    }
  }

  [[nodiscard]] Map finish() const { return firmed(odds_); }

 private:
  // Strokes that come together are each asked about by themselves. So one more in a layer does not
  // change what the others do.
  void set_context() {
    context_ = odds_.copy();
    context_prompts_ = prompts_so_far();
  }

  // Two answers leave a sliver where they meet. `before` is above 0 where that side held.
  void close_seam(const Map& before, float sign) {
    const Map gained = dilated(
        map_of(area_, [&](int x, int y) { return before(x, y) <= 0 && sign * odds_(x, y) > 0; }),
        kSeam);
    const Map held = dilated(before, kSeam);
    const Map closed = eroded(dilated(times(odds_, sign), kSeam), kSeam);
    for_each_pixel(area_, [&](int x, int y) {
      if (gained(x, y) > 0 && held(x, y) > 0 && closed(x, y) > 0 && sign * heeded_(x, y) >= 0) {
        odds_(x, y) = sign * std::max(sign * odds_(x, y), kUnsureOdds);
      }
    });
  }

  // Those that the stroke crosses, as the coffee in a cup. At first also the small ones that the
  // network is unsure of, as a glint.
  void fill_holes(const Blob& stroke) {
    const Map crossed = painted(stroke, area_);
    const Map doubted = map_of(area_, [&](int x, int y) { return heeded_(x, y) < 0; });
    const Map sure = map_of(area_, [&](int x, int y) { return odds_(x, y) < -kStrokeOdds; });
    const bool is_first = is_blank(heeded_);
    for (const Blob& hole :
         blobs_of(map_of(area_, [&](int x, int y) { return odds_(x, y) <= 0; }))) {
      const Rect box = labelling::box_of(hole).grown(1);
      const float size = static_cast<float>(hole.size()) / static_cast<float>(area_.pixels());
      if (box.within(area_) != box || share_above(doubted, hole) > 0) {
        continue;
      }
      const bool is_crossed = share_above(crossed, hole) > 0 &&
                              share_above(crossed, core_of(painted(hole, area_))) > kLeastCrossed;
      if (is_crossed ||
          (is_first && size < kLargestDoubted && share_above(sure, hole) < kMostSure)) {
        for (const auto& [x, y] : hole) {
          odds_(x, y) = is_crossed ? kSureOdds : kUnsureOdds;
        }
      }
    }
  }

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
    if (!is_blank(odds_) && (best.quality < kLeastQuality ||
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
    std::vector<Prompt> prompts = context_prompts_;
    std::ranges::copy(prompts_on(wrong, kPromptsOnCorrection, kind_of(sign), area_),
                      std::back_inserter(prompts));
    std::vector<Segment> segments = ask(segmenter_, prompts, area_, &context_);
    for (Segment& segment : segments) {
      segment.odds = times(segment.odds, sign);
    }
    return segments;
  }

  static float reach_of(const Blob& wrong, const Map& open) {
    const Map depth = depth_in(open);
    float sum = 0;
    for (const auto& [x, y] : wrong) {
      sum += std::min<float>(depth(x, y), kGridSide);
    }
    const Rect box = labelling::box_of(wrong);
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
    float best = kLeastScore;
    Map taken;
    for (Segment& segment : proposals) {
      const Map change = change_above(segment.odds, 0);
      float score = share_above(change, wrong) - (1 - segment.quality) -
                    kDisobeyingCost * share_in(change, opposed);
      if (score > best) {  // the last terms take the longest
        const Map sure =
            map_of(area_, [&](int x, int y) { return segment.odds(x, y) > kUnsureOdds; });
        const float unsure = 1 - share_in(sure, change_above(segment.odds, -kUnsureOdds));
        score -= risk_of(unsure, count_above(change) / static_cast<float>(wrong.size()),
                         share_in(far, change));
      }
      if (score > best) {
        score -= on_rim(wrong, change);
      }
      if (score > best) {
        best = score;
        taken = std::move(segment.odds);
      }
    }
    if (best > kLeastScore) {
      const Map answer = without_doubts(taken, wrong);
      take(answer, change_above(answer, 0), opposed, sign);
    }
  }

  // The odds fall gently across the new outline, as across the first, so that the matte draws it.
  void take(const Map& answer, const Map& change, const Map& opposed, float sign) {
    constexpr int kWidestSlope = 4;  // pixels of the grid
    // In odds for each of them. A steeper slope beyond the outline shows the grid's steps.
    constexpr float kSteepestWithin = 2;
    constexpr float kSteepestBeyond = 1.2F;
    const Map zone = dilated(change, 1);
    const Map beyond = labelling::distance_from(change);
    const Map depth = labelling::distance_from(
        map_of(area_, [&](int x, int y) { return sign * odds_(x, y) <= 0 && change(x, y) == 0; }));
    for_each_pixel(area_, [&](int x, int y) {
      if (beyond(x, y) <= kWidestSlope && opposed(x, y) == 0) {
        const float most = zone(x, y) > 0 ? kSteepestWithin * depth(x, y) : -kUnsureOdds / 2;
        odds_(x, y) = sign * std::max({sign * odds_(x, y), std::min(answer(x, y), most),
                                       -kSteepestBeyond * beyond(x, y)});
      }
    });
  }

  Rect area_;
  Map odds_;
  Map heeded_;  // as from signs_on()
  const Segmenter& segmenter_;
  Map context_;
  std::vector<Prompt> context_prompts_;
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

// The largest white stroke goes first. Where strokes come with no order, it is most often the one
// that the others correct.
Map corrected(const Map& odds, const Marks& before, const Marks& now, const Segmenter& segmenter) {
  auto [heeded, strokes] = news_on(odds.area(), before, now);
  if (!strokes.empty()) {
    std::stable_sort(strokes.begin() + 1, strokes.end(),
                     [](const auto& a, const auto& b) { return a.first.size() > b.first.size(); });
  }
  Corrector corrector(odds, std::move(heeded), segmenter);
  for (size_t i = 0; i < strokes.size(); ++i) {
    corrector.heed(strokes[i].first, strokes[i].second, i < kMostStrokesAsked);
  }
  return corrector.finish();
}

bool changed_only_its_place(const Map& odds, const Marks& before, const Marks& now) {
  constexpr int kRing = 3;               // pixels of the grid around the stroke
  constexpr float kMostFollowed = 0.3F;  // of that ring
  return std::ranges::any_of(news_on(odds.area(), before, now).strokes, [&](const auto& news) {
    const Map stroke = painted(news.first, odds.area());
    const Map ring = without(dilated(stroke, kRing), stroke);
    return count_above(product(ring, times(odds, news.second))) < kMostFollowed * count_above(ring);
  });
}

bool erases_stroke(const Marks& before, const Marks& now) {
  const Map stays = larger_of(now.white, now.black);
  return std::ranges::any_of(blobs_of(larger_of(before.white, before.black)),
                             [&](const Blob& stroke) { return share_above(stays, stroke) < 0.5F; });
}

}  // namespace edgewise::cutout
