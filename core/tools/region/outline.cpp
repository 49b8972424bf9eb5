// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/outline.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/region/snapping.h"

namespace edgewise::region {
namespace {

// The matte runs from 0 to 1 between these log odds, so a certain pixel is exactly one or the
// other.
constexpr float kHalfRamp = 2.5F;
constexpr float kUndecided = kHalfRamp + ColorClassifier::kStrongest;
static_assert(kUndecided < kCertain);

constexpr float kBandBlur = 1;        // the overview's pixels; leaves room for what it cannot show
constexpr float kPriorOfBand = 0.7F;  // the weight of the overview's odds, where it has doubts
constexpr float kNeighborTrust = 0.5F;  // the weight of the colours around a pixel, against its own
constexpr float kNeighborBlur = 1.5F;   // the study copy's pixels
constexpr float kForeign = -2.2F;       // log odds below which a colour is not the texture's
constexpr float kStrandWidth = 0.75F;   // pixels; the thinnest strand that is followed
constexpr float kStrandPrior = 0.5F;    // log odds on and beside a strand: its colour decides
constexpr int kTileSide = 64;           // pixels; small enough to hug the outline

// What the full-size colours say about each pixel of the study copy. It reads only the tiles that
// are asked for.
class Evidence {
 public:
  Evidence(const Image& image, const Raster& copy, const ColorClassifier& classifier)
      : mean_odds(copy.area(), 1, 0),
        foreign_width(copy.area(), 1, 0),
        image_(image),
        classifier_(classifier),
        factor_(copy.factor),
        side_(divide_up(kTileSide, factor_)),
        asked_(reduced(copy.area(), side_), 1, 0) {}

  void ask(int x, int y) {
    if (std::exchange(asked_(x / side_, y / side_), 1) == 0) {
      pending_.push_back(Rect{x - x % side_, y - y % side_, side_, side_}.within(mean_odds.area()));
    }
  }

  void read_asked(const ParallelFor& parallel_for) {
    if (!pending_.empty()) {
      parallel_for(static_cast<int>(pending_.size()), [&](int i) { read(pending_[i]); });
      pending_.clear();
    }
  }

  Map mean_odds;
  Map foreign_width;  // of a strand across the pixel that would have as many foreign colours

 private:
  void read(const Rect& cells) {
    const Raster pixels = read_area(image_, under(cells, factor_).within(image_.bounds()));
    const Map odds = classifier_.odds(pixels, image_.space());
    const float per_side = 1 / static_cast<float>(factor_);
    for_each_pixel(cells, [&](int column, int row) {
      float sum = 0;
      float foreign = 0;
      for_each_pixel(under({column, row, 1, 1}, factor_).within(odds.area()), [&](int x, int y) {
        sum += pixels.weight(x, y) * odds(x, y);
        foreign += odds(x, y) < kForeign ? pixels.weight(x, y) : 0;
      });
      mean_odds(column, row) = sum * per_side * per_side;
      foreign_width(column, row) = foreign * per_side;
    });
  }

  const Image& image_;
  const ColorClassifier& classifier_;
  int factor_;
  int side_;
  Plane<uint8_t> asked_;
  std::vector<Rect> pending_;
};

// 1 for the foreign pixels that a chain of such pixels joins to the outside. A hair has such a
// chain, and a speck of the same colour has none.
Map follow_strands(const Map& prior, Evidence& evidence, const ParallelFor& parallel_for) {
  const Rect area = prior.area();
  Map strands(area, 1, 0);
  std::vector<labelling::Point> front;
  const auto take_if_foreign = [&](int x, int y) {
    if (evidence.foreign_width(x, y) >= kStrandWidth && prior(x, y) > -kUndecided &&
        strands(x, y) == 0) {
      strands(x, y) = 1;
      front.emplace_back(x, y);
    }
  };
  for_each_pixel(area, [&](int x, int y) {
    if (prior(x, y) < 0) {
      take_if_foreign(x, y);
    }
  });
  while (!front.empty()) {
    const std::vector<labelling::Point> last = std::exchange(front, {});
    const auto for_each_neighbor = [&](const auto& visit) {
      for (const auto& [x, y] : last) {
        for_each_pixel(Rect{x, y, 1, 1}.grown(1).within(area), visit);
      }
    };
    for_each_neighbor([&](int x, int y) { evidence.ask(x, y); });
    evidence.read_asked(parallel_for);
    for_each_neighbor(take_if_foreign);
  }
  return strands;
}

Map lean_of(const Map& odds) {
  return map_of(odds.area(), [&](int x, int y) {
    return odds(x, y) * std::abs(odds(x, y)) / (kCertain * kCertain);
  });
}

}  // namespace

Outline::Outline(const Image& image, const StudyCopy& copy, const Map& odds, const Map& seeds,
                 const ParallelFor& parallel_for)
    : format_(copy.format),
      factor_(copy.pixels.factor),
      classifier_(image, lean_of(odds), parallel_for) {
  const Rect area = copy.pixels.area();
  const Map band = blurred(odds, kBandBlur);
  prior_ = stretched_onto(band, area);
  const auto is_in_doubt = [&](int x, int y) { return std::abs(prior_(x, y)) < kUndecided; };
  Evidence evidence(image, copy.pixels, classifier_);
  for_each_pixel(area, [&](int x, int y) {
    if (is_in_doubt(x, y)) {
      evidence.ask(x, y);
    }
  });
  evidence.read_asked(parallel_for);
  const Map around = blurred(evidence.mean_odds, kNeighborBlur, parallel_for);
  for_each_pixel(area, [&](int x, int y) {
    if (is_in_doubt(x, y)) {
      const float doubt = 1 - smooth_step(std::abs(prior_(x, y)), kUndecided / 2, kUndecided);
      prior_(x, y) += doubt * (kNeighborTrust * around(x, y) - (1 - kPriorOfBand) * prior_(x, y));
    }
  });

  const Map strands = dilated(follow_strands(prior_, evidence, parallel_for), 1);
  const Map decided = stretched_onto(seeds, area);
  for_each_pixel(area, [&](int x, int y) {
    float& prior = prior_(x, y);
    if (strands(x, y) > 0) {
      prior = std::min(prior, kStrandPrior);
    } else if (prior > 0 && evidence.foreign_width(x, y) > 0) {
      prior += ColorClassifier::kStrongest;  // a loose speck
    }
    prior += std::abs(decided(x, y)) * (std::copysign(kCertain, decided(x, y)) - prior);
  });
}

std::pair<float, float> Outline::range_of_prior(const Rect& area) const {
  const Rect cells = over(area, factor_).grown(1).within(prior_.area());
  std::pair range{kCertain, -kCertain};
  for_each_pixel(cells, [&](int x, int y) {
    range = {std::min(range.first, prior_(x, y)), std::max(range.second, prior_(x, y))};
  });
  return range;
}

bool Outline::touches(const Rect& area) const { return range_of_prior(area).second > -kUndecided; }

Map Outline::matte(const Raster& pixels) const {
  Map matte(pixels.area(), 1, 0);
  for (const Rect& tile : split(pixels.area(), kTileSide, kTileSide)) {
    const auto [least, most] = range_of_prior(tile);
    if (least >= kUndecided) {
      for_each_pixel(tile, [&](int x, int y) { matte(x, y) = 1; });
    } else if (most > -kUndecided) {
      const Map prior = stretched_onto(prior_, under(prior_.area(), factor_), tile);
      const Map odds = classifier_.odds(pixels.part(tile), *format_.space);
      for_each_pixel(tile, [&](int x, int y) {
        matte(x, y) = smooth_step(prior(x, y) + odds(x, y), -kHalfRamp, kHalfRamp);
      });
    }
  }
  return matte;
}

Map Outline::purity() const {
  return map_of(prior_.area(), [&](int x, int y) {
    return smooth_step(prior_(x, y), kStrandPrior, 2 * kHalfRamp);
  });
}

void Outline::write(const Image& image, Image& output, const Rect& area,
                    const ParallelFor& parallel_for) const {
  for_each_block(area, 0, parallel_for, [&](const Rect& block, const ParallelFor&) {
    const Raster pixels = read_area(image, block);
    std::array mask{matte(pixels)};
    for_each_pixel(block, [&](int x, int y) { mask[0](x, y) *= pixels.weight(x, y) > 0 ? 1 : 0; });
    write_opaque(mask, block, output);
  });
}

}  // namespace edgewise::region
