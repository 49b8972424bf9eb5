// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cutout/prompts.h"

#include <complex>

#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"

namespace edgewise::cutout {
namespace {

using labelling::Point;
using Place = std::complex<float>;

constexpr int kLloydRounds = 4;

Place place_of(const Point& pixel) {
  return {static_cast<float>(pixel.first), static_cast<float>(pixel.second)};
}

// Farthest points start k-means, which draws them in from a stroke's ends.
std::vector<Place> centres_of(const Blob& blob, int count) {
  std::vector<Place> centres{place_of(blob[0])};
  const auto nearest = [&](const Point& pixel) {
    return std::ranges::min_element(
        centres, {}, [&](Place centre) { return std::norm(centre - place_of(pixel)); });
  };
  const auto gap = [&](const Point& pixel) { return std::norm(*nearest(pixel) - place_of(pixel)); };
  while (std::ssize(centres) < std::min<ptrdiff_t>(count, std::ssize(blob))) {
    centres.push_back(place_of(std::ranges::max(blob, {}, gap)));
  }
  for (int round = 0; round < kLloydRounds; ++round) {
    std::vector<std::pair<Place, float>> sums(centres.size());
    for (const Point& pixel : blob) {
      auto& [sum, members] = sums[nearest(pixel) - centres.begin()];
      sum += place_of(pixel);
      ++members;
    }
    for (size_t i = 0; i < centres.size(); ++i) {
      centres[i] = sums[i].second > 0 ? sums[i].first / sums[i].second : centres[i];
    }
  }
  return centres;
}

}  // namespace

std::vector<Blob> blobs_of(const Map& map) {
  std::vector<Blob> blobs;
  labelling::for_each_blob(map, 0, [&](const Blob& blob) { blobs.push_back(blob); });
  std::ranges::stable_sort(blobs, std::greater{}, [](const Blob& blob) { return blob.size(); });
  return blobs;
}

Map painted(const Blob& blob, const Rect& area) {
  Map map(area, 1, 0);
  labelling::paint(blob, 1, map);
  return map;
}

Map depth_in(const Map& map) {
  return labelling::distance_from(map_of(map.area(), [&](int x, int y) { return map(x, y) <= 0; }));
}

Map middles_of(const Map& strokes) {
  const Map depth = depth_in(strokes);
  const Map deepest = dilated(depth, 2);
  return map_of(strokes.area(),
                [&](int x, int y) { return depth(x, y) > 0 && depth(x, y) >= deepest(x, y) - 1; });
}

float on_rim(const Blob& stroke, const Map& answer) {
  constexpr std::array kDepths{0.5F, 0.7F};  // its greatest, over the answer's
  const Map depth = depth_in(answer);
  float reached = 0;
  for (const auto& [x, y] : stroke) {
    reached = std::max(reached, depth(x, y));
  }
  const float deepest =
      quantile(values_where(depth, [&](int x, int y) { return answer(x, y) > 0; }), 1);
  return 1 - smooth_step(reached / std::max(deepest, 1.0F), kDepths);
}

std::vector<Prompt> prompts_on(const Blob& blob, int count, Prompt::Kind kind, const Rect& area) {
  std::vector<Prompt> prompts;
  for (const Place centre : centres_of(blob, count)) {
    // The centre of a bent stroke lies beside it.
    const Place at = place_of(std::ranges::min(
        blob, {}, [&](const Point& pixel) { return std::norm(place_of(pixel) - centre); }));
    prompts.push_back({(at.real() + 0.5F) / static_cast<float>(area.width),
                       (at.imag() + 0.5F) / static_cast<float>(area.height), kind});
  }
  return prompts;
}

std::vector<Segment> ask(const Segmenter& segmenter, std::span<const Prompt> prompts,
                         const Rect& area, const Map* odds) {
  const Map earlier = odds == nullptr ? Map() : map_of(area, [&](int x, int y) {
    return std::clamp((*odds)(x, y), -kSureOdds, kSureOdds);
  });
  std::vector<Segment> segments = segmenter.segments(prompts, odds != nullptr ? &earlier : nullptr);
  for (Segment& segment : segments) {
    segment.odds = stretched_onto(segment.odds, area);
  }
  return segments;
}

Map without_islands(const Map& odds, const Blob& blob) {
  constexpr float kLargestIsland = 0.02F;  // of the largest piece; a hand may look detached
  const Map touched = painted(blob, odds.area());
  const std::vector<Blob> pieces = blobs_of(odds);
  Map result = odds.copy();
  for (const Blob& piece : pieces) {
    if (static_cast<float>(piece.size()) < kLargestIsland * static_cast<float>(pieces[0].size()) &&
        share_above(touched, piece) == 0) {
      labelling::paint(piece, -kUnsureOdds, result);
    }
  }
  return result;
}

std::array<Prompt, 2> corners_of(const Rect& box, const Rect& area) {
  const auto part = [](int at, int length) {
    return static_cast<float>(at) / static_cast<float>(length);
  };
  return {Prompt{part(box.x, area.width), part(box.y, area.height), Prompt::Kind::kFirstCorner},
          Prompt{part(box.right(), area.width), part(box.bottom(), area.height),
                 Prompt::Kind::kLastCorner}};
}

Segment completed(const Segmenter& segmenter, const Segment& whole, const Blob& blob) {
  constexpr float kLeastOverlap = 0.4F;
  const Rect area = whole.odds.area();
  const Map possible = without_islands(
      map_of(area, [&](int x, int y) { return whole.odds(x, y) + kUnsureOdds; }), blob);
  Rect box = labelling::box_of(blob);
  const Map mask = map_of(area, [&](int x, int y) {
    box = possible(x, y) > 0 ? box.joined({x, y, 1, 1}) : box;
    return possible(x, y) > 0;
  });
  std::vector<Segment> segments = ask(segmenter, corners_of(box, area), area, &whole.odds);
  Segment& best = *std::ranges::max_element(segments, {}, [&](const Segment& segment) {
    return segment.quality + stability(segment.odds) + share_above(segment.odds, blob) +
           overlap(segment.odds, mask);
  });
  // A box that nearly fills the photo can be taken for its background.
  if (overlap(best.odds, mask) < kLeastOverlap) {
    return {whole.odds.copy(), whole.quality, true};
  }
  return {std::move(best.odds), best.quality, true};
}

std::vector<Segment> things_under(const Blob& stroke, bool completes, const Rect& area,
                                  const Segmenter& segmenter) {
  std::vector<Segment> segments =
      ask(segmenter, prompts_on(stroke, kPromptsOnThing, Prompt::Kind::kObject, area), area);
  for (Segment& segment : segments) {
    if (segment.is_whole && completes) {
      segment = completed(segmenter, segment, stroke);
    }
  }
  return segments;
}

Map firmed(const Map& odds) {
  constexpr float kOddsPerPixel = 0.9F;
  const Map depth = depth_in(odds);
  return map_of(odds.area(), [&](int x, int y) {
    return odds(x, y) > 0
               ? std::max(odds(x, y), std::min(kOddsPerPixel * (depth(x, y) - 1), kSureOdds / 2))
               : odds(x, y);
  });
}

Blob core_of(const Map& odds) {
  const Rect inner = odds.area().grown(-1);
  const Map depth = labelling::distance_from(
      map_of(odds.area(), [&](int x, int y) { return odds(x, y) <= 0 || !inner.contains(x, y); }));
  const float deepest = quantile(values_of(depth), 1);
  const std::vector<Blob> cores =
      blobs_of(map_of(odds.area(), [&](int x, int y) { return depth(x, y) - deepest / 2; }));
  return cores.empty() ? Blob() : cores[0];
}

float overlap(const Map& odds, const Map& mask) {
  const float both = count_above(product(odds, mask));
  return both / std::max(count_above(odds) + count_above(mask) - both, 1.0F);
}

float count_above(const Map& map, float level) {
  ptrdiff_t count = 0;
  for (int y = 0; y < map.area().height; ++y) {
    count += std::count_if(map.row(y), map.row(y) + map.area().width,
                           [=](float value) { return value > level; });
  }
  return static_cast<float>(count);
}

float share_above(const Map& map, const Blob& blob) {
  return static_cast<float>(std::ranges::count_if(
             blob, [&](const Point& at) { return map(at.first, at.second) > 0; })) /
         std::max(static_cast<float>(blob.size()), 1.0F);
}

float stability(const Map& odds) {
  return count_above(odds, kUnsureOdds) / std::max(count_above(odds, -kUnsureOdds), 1.0F);
}

}  // namespace edgewise::cutout
