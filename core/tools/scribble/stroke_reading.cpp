// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/scribble/stroke_reading.h"

#include <atomic>
#include <cmath>
#include <map>

#include "base/error.h"
#include "image/tiling.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"

namespace edgewise::scribble {
namespace {

constexpr int kSamplesAlongSide = 40;  // for telling the ground
// All of white. Two colours are the same within the first, even after a JPEG of fair quality.
constexpr float kSame = 0.06F;
constexpr float kExact = 0.004F;
// What such a JPEG changes along the edges in a photo: a part of white, and of the way to a paint.
constexpr float kRinging = 0.12F;
constexpr float kRingingStrength = 0.33F;
constexpr float kFaintest = 0.02F;   // a weaker brush is taken for an eraser's remains
constexpr float kSameShade = 0.16F;  // of one paint, after compression
constexpr float kLeastRoom = 0.15F;  // a ground nearer to white or black can hardly show that paint
constexpr float kFaint = 0.9F;       // a weaker peak lets what is below it through
constexpr float kNeutral = 0.25F;    // farther from white and black, a colour is no mark of a mask
// A stroke counts where it has half of its peak. That is sought this far, in cells of which the
// longer side has so many.
constexpr int kCellsAlongSide = 150;
constexpr int kPeakReach = 3;
// A paint with less than these parts of the commonest is noise, or the crossing of two others.
constexpr float kLeastPaint = 0.02F;
constexpr float kLargestCrossing = 0.3F;
constexpr float kWidestStroke = 0.03F;  // its half width, as a part of the longer side
constexpr int kTileSide = 256;

bool is_white_or_black(const Color& color) {
  return std::min(difference(color, {}), difference(color, {1, 1, 1})) < kNeutral;
}

// Whether something differs from the ground, and all of it is as thin as strokes. If not, it is a
// mask.
bool has_only_thin_marks(const Image& strokes, const Color& ground) {
  constexpr int64_t kEnoughPixels = 50'000;
  const Raster small =
      read_reduced(strokes, reduction_for(strokes.bounds(), kEnoughPixels), kSerial);
  const Map depth = labelling::distance_from(map_of(small.area(), [&](int x, int y) {
    return difference(color_at(small, x, y), ground) < kFaintest;
  }));
  const float deepest = quantile(values_of(depth), 1);
  return deepest > 0 && deepest < kWidestStroke * static_cast<float>(small.longer_side());
}

struct Cluster {
  Color sum{};
  float count = 0;

  [[nodiscard]] Color mean() const { return {sum[0] / count, sum[1] / count, sum[2] / count}; }
};

bool is_crossing(const Cluster& cluster, const std::vector<Cluster>& all) {
  const auto lies_between = [&](const Cluster& a, const Cluster& b) {
    const Color middle{(a.mean()[0] + b.mean()[0]) / 2, (a.mean()[1] + b.mean()[1]) / 2,
                       (a.mean()[2] + b.mean()[2]) / 2};
    return cluster.count < kLargestCrossing * std::min(a.count, b.count) &&
           difference(cluster.mean(), middle) < difference(a.mean(), b.mean()) / 3;
  };
  return std::ranges::any_of(all, [&](const Cluster& a) {
    return std::ranges::any_of(all, [&](const Cluster& b) { return lies_between(a, b); });
  });
}

}  // namespace

template <class Visit>
void StrokeReading::for_each_dab(const Image& photo, const Image& strokes, const Rect& area,
                                 const Visit& visit) const {
  if (strokes.is_blank(area)) {
    return;
  }
  const Raster pixels = read_area(strokes, area);
  const Raster below = ground_ == Ground::kPhoto ? read_area(photo, area) : Raster();
  for_each_pixel(area, [&](int x, int y) {
    const float alpha = pixels.weight(x, y);
    if (ground_ == Ground::kTransparent && alpha > 0) {
      visit(x, y, Dab{alpha, color_at(pixels, x, y)});
    } else if (alpha >= 0.5F) {
      visit(x, y,
            dab_on(ground_ == Ground::kPhoto ? color_at(below, x, y) : plain_,
                   color_at(pixels, x, y)));
    }
  });
}

class StrokeReading::Solid : public ReadOnlyImage {
 public:
  Solid(const StrokeReading& reading, const Image& photo, const Image& strokes)
      : ReadOnlyImage(strokes.bounds(), strokes.format()),
        reading_(reading),
        photo_(photo),
        strokes_(strokes) {}

  [[nodiscard]] bool is_blank(const Rect& area) const override { return strokes_.is_blank(area); }

 private:
  void fill(Plane<float>& packed) const override {
    const Rect area = packed.area();
    if (reading_.ground_ == Ground::kNone || reading_.kept_ground()) {
      strokes_.read(area, packed);
      return;
    }
    std::fill_n(packed.row(area.y), packed.stride() * area.height, 0.0F);
    const std::vector<Color>& palette = reading_.palette_;
    reading_.for_each_dab(photo_, strokes_, area, [&](int x, int y, const Dab& dab) {
      if (!reading_.counts(dab, x, y)) {
        return;
      }
      const auto off = [&](const Color& paint) { return difference(paint, dab.color); };
      const Color color = palette.empty() ? dab.color : *std::ranges::min_element(palette, {}, off);
      if (off(color) < kSameShade) {
        *std::copy_n(color.begin(), colors(), packed.at(x, y)) = 1;
      }
    });
  }

  const StrokeReading& reading_;
  const Image& photo_;
  const Image& strokes_;
};

StrokeReading::StrokeReading(const Image& photo, const Image& strokes, StrokeKind kind,
                             const ParallelFor& parallel_for)
    : kind_(kind),
      cell_(divide_up(std::max(strokes.bounds().width, strokes.bounds().height), kCellsAlongSide)) {
  find_ground(photo, strokes);
  if (ground_ == Ground::kNone) {
    return;
  }
  find_peaks(photo, strokes, parallel_for);
  if (kind == StrokeKind::kColors && !are_colors_exact_) {
    find_palette(photo, strokes, parallel_for);
  }
}

std::optional<Color> StrokeReading::kept_ground() const {
  const bool keeps = kind_ == StrokeKind::kColors && ground_ == Ground::kPlain && are_colors_exact_;
  return keeps ? std::optional(plain_) : std::nullopt;
}

std::unique_ptr<const Image> StrokeReading::solid(const Image& photo, const Image& strokes) const {
  return std::make_unique<Solid>(*this, photo, strokes);
}

void StrokeReading::find_ground(const Image& photo, const Image& strokes) {
  const Rect& bounds = strokes.bounds();
  std::vector<Color> seen;
  std::vector<float> off_photo;
  for_each_pixel({0, 0, kSamplesAlongSide, kSamplesAlongSide}, [&](int i, int j) {
    const auto place = [](int64_t index, int length) {
      return static_cast<int>((2 * index + 1) * length / (int64_t{2} * kSamplesAlongSide));
    };
    const Rect at{place(i, bounds.width), place(j, bounds.height), 1, 1};
    if (const Raster pixel = read_area(strokes, at); pixel.weight(at.x, at.y) > kFaint) {
      seen.push_back(color_at(pixel, at.x, at.y));
      off_photo.push_back(difference(seen.back(), color_at(read_area(photo, at), at.x, at.y)));
    }
  });
  if (2 * std::ssize(seen) < ptrdiff_t{kSamplesAlongSide} * kSamplesAlongSide) {
    return;
  }
  for (int c = 0; c < 3; ++c) {
    std::vector<float> values(seen.size());
    std::ranges::transform(seen, values.begin(), [&](const Color& color) { return color[c]; });
    plain_[c] = quantile(std::move(values), 0.5);
  }
  std::vector<float> off_plain(seen.size());
  std::ranges::transform(seen, off_plain.begin(),
                         [&](const Color& color) { return difference(color, plain_); });
  const auto share_within = [&](const std::vector<float>& values, float limit) {
    return static_cast<float>(std::ranges::count_if(values, [&](float v) { return v < limit; })) /
           static_cast<float>(seen.size());
  };
  const bool is_photo = share_within(off_photo, kSame) > share_within(off_plain, kSame);
  const std::vector<float>& off = is_photo ? off_photo : off_plain;
  const bool has_ground = share_within(off, kSame) > 0.5F;
  const bool is_mask = kind_ == StrokeKind::kWhiteAndBlack &&
                       2 * std::ranges::count_if(seen, is_white_or_black) > std::ssize(seen);
  if (!has_ground && !is_mask && kind_ == StrokeKind::kWhiteAndBlack &&
      share_within(off_plain, kNeutral) < kFaint && !std::ranges::all_of(seen, [](const Color& c) {
        return difference(c, {c[1], c[1], c[1]}) < kSame;
      })) {
    throw Error(
        translatable("The strokes lie on a picture that is not this photo, so they cannot be told "
                     "from it. Paint them on a transparent layer."));
  }
  if (!has_ground || (is_mask && !is_photo && !has_only_thin_marks(strokes, plain_))) {
    ground_ = Ground::kNone;
    return;
  }
  ground_ = is_photo ? Ground::kPhoto : Ground::kPlain;
  is_noisy_ = is_photo && share_within(off, kExact) < 0.5F;
}

StrokeReading::Dab StrokeReading::dab_on(const Color& ground, const Color& seen) const {
  const float change = difference(seen, ground);
  if (change < (is_noisy_ ? kRinging : kFaintest)) {
    return {0, seen};
  }
  if (kind_ == StrokeKind::kColors) {
    return {1, seen};
  }
  // White and black move all three colours the same way, by a part of the room that is left.
  const float paint = seen[0] + seen[1] + seen[2] > ground[0] + ground[1] + ground[2] ? 1 : 0;
  const Color target{paint, paint, paint};
  const float room = std::max(difference(ground, target), kLeastRoom);
  const float strength = std::min(change / room, 1.0F);
  Color expected{};
  std::ranges::transform(ground, expected.begin(),
                         [&](float value) { return std::lerp(value, paint, strength); });
  return {difference(expected, seen) < kNeutral ? strength : 0, target};
}

bool StrokeReading::counts(const Dab& dab, int x, int y) const {
  return dab.strength >=
         std::max(peaks_(x / cell_, y / cell_) / 2, is_noisy_ ? kRingingStrength : kFaintest);
}

void StrokeReading::find_peaks(const Image& photo, const Image& strokes,
                               const ParallelFor& parallel_for) {
  Map peaks(reduced(strokes.bounds(), cell_), 1, 0);
  const int side = divide_up(kTileSide, cell_);
  // A JPEG or a soft brush changes the ground a little over a wide area. A crisp rim does not.
  std::atomic<int64_t> smudged_over_painted = 0;
  for_each_tile(peaks.area(), side, side, parallel_for, [&](const Rect& cells) {
    int64_t balance = 0;
    for_each_dab(photo, strokes, under(cells, cell_).within(strokes.bounds()),
                 [&](int x, int y, const Dab& dab) {
                   float& peak = peaks(x / cell_, y / cell_);
                   peak = std::max(peak, dab.strength);
                   if (const float change = difference(dab.color, plain_); change > kExact) {
                     balance += change < kRinging ? 2 : -1;
                   }
                 });
    smudged_over_painted += balance;
  });
  peaks_ = dilated(peaks, kPeakReach);
  const float strongest =
      quantile(values_where(peaks_, [&](int x, int y) { return peaks(x, y) > kFaintest; }), 0.5);
  are_colors_exact_ = ground_ == Ground::kTransparent
                          ? strongest >= kFaint
                          : ground_ == Ground::kPlain && smudged_over_painted <= 0;
}

void StrokeReading::find_palette(const Image& photo, const Image& strokes,
                                 const ParallelFor& parallel_for) {
  constexpr int kLevels = 16;
  const std::vector<Rect> tiles = split(strokes.bounds(), kTileSide, kTileSide);
  std::vector<std::map<int, Cluster>> of_tiles(tiles.size());
  parallel_for(static_cast<int>(tiles.size()), [&](int t) {
    const Rect& tile = tiles[t];
    if (strokes.is_blank(tile)) {
      return;
    }
    Plane<Dab> dabs(tile, 1, {});
    for_each_dab(photo, strokes, tile, [&](int x, int y, const Dab& dab) {
      dabs(x, y) = counts(dab, x, y) ? dab : Dab{};
    });
    for_each_pixel(tile.grown(-1), [&](int x, int y) {
      const Color& color = dabs(x, y).color;
      const auto is_like = [&](int i, int j) {
        return dabs(i, j).strength > 0 && difference(dabs(i, j).color, color) < kSame;
      };
      // A stroke's rim is mixed with what lies beside it.
      if (is_like(x, y) && is_like(x - 1, y) && is_like(x + 1, y) && is_like(x, y - 1) &&
          is_like(x, y + 1)) {
        const auto level = [&](int c) {
          return static_cast<int>(std::clamp(color[c], 0.0F, 1.0F) * (kLevels - 1));
        };
        Cluster& bin = of_tiles[t][(level(0) * kLevels + level(1)) * kLevels + level(2)];
        std::ranges::transform(bin.sum, color, bin.sum.begin(), std::plus{});
        ++bin.count;
      }
    });
  });
  const auto join = [](Cluster& to, const Cluster& more) {
    std::ranges::transform(to.sum, more.sum, to.sum.begin(), std::plus{});
    to.count += more.count;
  };
  std::vector<Cluster> bins(size_t{kLevels} * kLevels * kLevels);
  for (const auto& tile : of_tiles) {
    for (const auto& [index, bin] : tile) {
      join(bins[index], bin);
    }
  }
  std::erase_if(bins, [](const Cluster& bin) { return bin.count == 0; });
  std::ranges::stable_sort(bins, std::greater{}, &Cluster::count);
  std::vector<Cluster> clusters;
  for (const Cluster& bin : bins) {
    const auto near = std::ranges::find_if(
        clusters, [&](const Cluster& c) { return difference(c.mean(), bin.mean()) < kSameShade; });
    join(near != clusters.end() ? *near : clusters.emplace_back(), bin);
  }
  for (const Cluster& cluster : clusters) {
    const bool is_ground =
        ground_ == Ground::kPlain && difference(cluster.mean(), plain_) < kRinging;
    if (!is_ground && cluster.count >= kLeastPaint * clusters[0].count &&
        !is_crossing(cluster, clusters)) {
      palette_.push_back(cluster.mean());
    }
  }
}

}  // namespace edgewise::scribble
