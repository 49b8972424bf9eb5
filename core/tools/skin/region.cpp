// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/region.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/blur/local_mean.h"
#include "ops/maps/maps.h"
#include "tools/skin/outline.h"

namespace edgewise::skin {
namespace {

using labelling::distance_from;

// Lengths are in widths of the face, areas in its squares, and colours in logarithms.
constexpr float kThinnestBridge = 1.0F / 30;
constexpr float kSmallestPiece = 1.0F / 900;
constexpr float kLargestPiece = 2.5F;  // of those that no stroke touches; a larger one is a wall
constexpr float kWidestFold = 0.22F;   // between two pieces
constexpr float kWidestFrame =
    0.4F;  // the same for glasses or a necklace, above or below the seeds
constexpr float kHeadRadius = 1.4F;
constexpr float kChin = 1;  // below the highest seed; a hand that is higher touches the face
constexpr float kArmsLength = 4.5F;
constexpr float kSmallestHand = 0.03F;
constexpr int kHops = 3;

struct Piece {
  std::vector<Point> pixels;
  float area = 0;
  Tone tone;
  float seeded = 0;   // its share of the seeds
  float nearest = 0;  // to the seeds
  float farthest = 0;
  bool is_backdrop = false;
  Rect box;
};

// A lip has the texture of skin in its middle. But it is redder than the face, and edges are near.
Map lips_in(const View& view, const Map& candidates, float roughest) {
  constexpr float kShortest = 0.18F;  // a cluster of pimples is shorter
  constexpr float kLeastFlush = 0.07F;
  constexpr float kLeastRoughness = 0.9F;  // times the roughest skin
  const Map flush = view.tones.flush();
  const Map own = blurred(flush, view.face / 60);
  const Map usual = LocalMean(candidates, view.face / 6)(flush);
  const Map rough =
      blurred(map_of(view.area(),
                     [&](int x, int y) { return std::min(view.roughness(x, y) / roughest, 3.0F); }),
              view.face / 30);
  Map lips = map_of(view.area(), [&](int x, int y) {
    return own(x, y) - usual(x, y) > kLeastFlush && rough(x, y) > kLeastRoughness;
  });
  labelling::for_each_blob(lips.copy(), 0, [&](const std::vector<Point>& pixels) {
    if (const Rect box = box_of(pixels);
        static_cast<float>(std::max(box.width, box.height)) < kShortest * view.face) {
      paint(pixels, 0, lips);
    }
  });
  return lips;
}

// Nobody's skin leaves the picture above their head.
class Backdrop {
 public:
  Backdrop(const View& view, const Rect& marked, const Map& distance)
      : distance_(distance), face_(view.face), head_(marked.y) {}

  [[nodiscard]] bool holds(int x, int y) const {
    const bool is_on_side = (x == 0 || x == distance_.area().width - 1) && y < head_;
    return (y == 0 || is_on_side) && distance_(x, y) > kBeyondHead * face_;
  }

 private:
  static constexpr float kBeyondHead = 0.7F;

  const Map& distance_;
  float face_;
  int head_;
};

// Where a cheek runs into a wall of its own colour, they part at the narrowest place.
void take_without_backdrop(const Piece& piece, const View& view, const Map& seeds,
                           const Backdrop& backdrop, Map& region) {
  constexpr float kWide = 0.2F;
  Map outside(view.area(), 1, 1);
  Map wall(view.area(), 1, 0);
  for (const auto& [x, y] : piece.pixels) {
    outside(x, y) = 0;
    wall(x, y) = backdrop.holds(x, y) ? 1 : 0;
  }
  const Map depth = distance_from(outside);
  const Map cost = map_of(view.area(), [&](int x, int y) {
    const float narrowness = std::max(kWide * view.face / (depth(x, y) + 0.5F), 1.0F);
    return narrowness * narrowness;
  });
  const Map to_seeds = labelling::geodesic_distance(seeds, cost, {});
  const Map to_wall = labelling::geodesic_distance(wall, cost, {});
  for (const auto& [x, y] : piece.pixels) {
    region(x, y) = std::max(region(x, y), to_seeds(x, y) < to_wall(x, y) ? 1.0F : 0.0F);
  }
}

// `gap` is from the face's tone.
bool is_same_skin(const Tone& gap, float paler) {
  return gap.flush() > -0.04F - paler && gap.flush() < 0.06F && gap.red > -0.05F - paler &&
         gap.red < 0.16F && gap.light > -0.9F && gap.light < 0.5F;
}

bool is_same_in_shade(const Tone& gap, const Tone& face) {
  return gap.flush() > -0.1F && gap.flush() < 0.15F && gap.red > -0.55F * face.red - 0.02F &&
         gap.light > -1 && gap.light < 0.55F;
}

void take_neighbours(std::vector<Piece> pieces, const View& view, const Tone& face,
                     const Rect& marked, Map& region) {
  constexpr float kLooserInLine = 0.03F;  // a chest is paler than a face
  for (int hop = 0; hop < kHops; ++hop) {
    const Map distance = distance_from(region);
    const size_t taken = std::erase_if(pieces, [&](const Piece& piece) {
      float across = labelling::kUnreachable;
      for (const auto& [x, y] : piece.pixels) {
        across = std::min(across, distance(x, y) / view.face);
      }
      const Tone gap = piece.tone - face;
      const bool is_in_line = piece.box.x < marked.right() && marked.x < piece.box.right();
      const bool joins = across < kWidestFold && piece.farthest < kHeadRadius
                             ? is_same_in_shade(gap, face)
                             : across < (is_in_line ? kWidestFrame : kWidestFold) &&
                                   view.has_color &&
                                   is_same_skin(gap, is_in_line ? kLooserInLine : 0);
      if (joins) {
        paint(piece.pixels, 1, region);
      }
      return joins;
    });
    if (taken == 0) {
      return;
    }
  }
}

}  // namespace

// A stroke may cross a brow, so the smoother part of it counts.
Complexion Complexion::of(const View& view, const Map& seeds) {
  return {
      view.median(pixels_of(seeds)),
      quantile(values_where(view.roughness, [&](int x, int y) { return seeds(x, y) > 0; }), 0.3)};
}

float Complexion::roughest() const { return std::clamp(2.2F * roughness, 0.02F, 0.032F); }

// Shade deepens the colour of skin, and a sheen takes it away.
bool Complexion::could_be(const Tone& other) const {
  const Tone gap = other - tone;
  const float shade = std::max(-gap.light, 0.0F);
  const float flush = gap.flush() / (0.17F + (gap.flush() > 0 ? 0.2F : 0.1F) * shade);
  const float deeper = gap.red + gap.yellow;
  const float depth = deeper / (deeper > 0 ? 0.35F + 0.4F * shade
                                           : 0.1F + 0.7F * std::max(tone.red + tone.yellow, 0.0F));
  const float light = gap.light / 1.4F;
  return std::max(flush * flush, depth * depth) + light * light < 1;
}

Map Complexion::candidates(const View& view) const {
  return map_of(view.area(), [&, most = roughest()](int x, int y) {
    return view.roughness(x, y) < most && could_be(view.tones(x, y));
  });
}

void for_each_piece(const Map& candidates, float face, const labelling::PixelsVisitor& visit) {
  const int radius = std::max(1, static_cast<int>(std::lround(kThinnestBridge * face / 2)));
  constexpr float kWithin = 0.8F;  // a pinhole does not cut a piece
  labelling::for_each_blob(
      blurred(candidates, 0.8 * radius), kWithin, [&](const std::vector<Point>& pixels) {
        if (static_cast<float>(pixels.size()) >= kSmallestPiece * face * face) {
          visit(pixels);
        }
      });
}

Map find_region(const View& view, const Map& seeds, Reach reach) {
  constexpr float kMeant = 0.2F;  // of the seeds; a stroke that grazes a wall does not mean it
  constexpr float kRoughestSeed = 1.5F;  // times the roughest skin
  if (is_blank(seeds)) {
    return seeds.copy();
  }
  const Complexion complexion = Complexion::of(view, seeds);
  Map candidates = complexion.candidates(view);
  const Map lips = reach == Reach::kRough ? Map(view.area(), 1, 0)
                                          : lips_in(view, candidates, complexion.roughest());
  candidates = without(candidates, lips);

  const Map distance = distance_from(seeds);
  const std::vector<Point> seed_pixels = pixels_of(seeds);
  const Rect marked = box_of(seed_pixels);
  const auto seed_count = static_cast<float>(seed_pixels.size());
  const Backdrop backdrop(view, marked, distance);
  Map region = map_of(view.area(), [&](int x, int y) {
    return seeds(x, y) > lips(x, y) &&
           view.roughness(x, y) < kRoughestSeed * complexion.roughest() &&
           complexion.could_be(view.tones(x, y));
  });
  std::vector<Piece> others;
  for_each_piece(candidates, view.face, [&](const std::vector<Point>& pixels) {
    Piece piece{.pixels = pixels,
                .area = static_cast<float>(pixels.size()) / (view.face * view.face),
                .tone = view.median(pixels),
                .nearest = labelling::kUnreachable,
                .box = box_of(pixels)};
    for (const auto& [x, y] : pixels) {
      piece.seeded += seeds(x, y) / seed_count;
      piece.nearest = std::min(piece.nearest, distance(x, y) / view.face);
      piece.farthest = std::max(piece.farthest, distance(x, y) / view.face);
      piece.is_backdrop = piece.is_backdrop || backdrop.holds(x, y);
    }
    if (piece.is_backdrop) {
      if (piece.seeded > kMeant) {
        take_without_backdrop(piece, view, seeds, backdrop, region);
      }
    } else if (piece.seeded > (piece.area > kLargestPiece ? kMeant : 0)) {
      paint(pixels, 1, region);
    } else if (piece.area <= kLargestPiece) {
      others.push_back(std::move(piece));
    }
  });

  const Tone face = view.median(pixels_of(map_of(
      view.area(), [&](int x, int y) { return region(x, y) > 0 && distance(x, y) < view.face; })));
  for (const Piece& piece : others) {
    if (reach == Reach::kPerson && view.has_color && piece.nearest < kArmsLength &&
        piece.area > kSmallestHand &&
        static_cast<float>(piece.box.bottom() - marked.y) > kChin * view.face &&
        is_same_skin(piece.tone - face, 0)) {
      paint(piece.pixels, 1, region);
    }
  }
  take_neighbours(std::move(others), view, face, marked, region);
  grow_to_features(view, complexion, lips, reach == Reach::kRough ? 1 : 3, region);
  if (reach != Reach::kRough) {
    fill_flaws(view, region);
  }
  return region;
}

}  // namespace edgewise::skin
