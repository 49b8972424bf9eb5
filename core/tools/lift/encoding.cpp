// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/encoding.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/tents.h"
#include "tools/lift/samples.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/lift/encoding.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using Polyline = lift::Encoding::Polyline;

// No photo has such values, and the powers of its spectrum stay finite.
constexpr float kFarthestValue = 1e6F;
// The rows are orthogonal, and grey has its own value as its brightness.
constexpr float kThird = 1.0F / 3;
constexpr float kRedBlue = std::numbers::inv_sqrt3_v<float> / std::numbers::sqrt2_v<float>;
constexpr float kGreen = kThird / std::numbers::sqrt2_v<float>;

HWY_INLINE Floats along(const Polyline& line, Floats value) {
  value = hn::Min(hn::Max(value, splat(-kFarthestValue)), splat(kFarthestValue));
  Floats sum = value * splat(line.bends[0]);
  for (int i = 1; i < Polyline::kPieces; ++i) {
    sum = hn::MulAdd(hn::Max(value - splat(line.starts[i]), splat(0)), splat(line.bends[i]), sum);
  }
  return sum;
}

// along(from) - along(to)
HWY_INLINE Floats fall_along(const Polyline& line, Floats from, Floats to) {
  Floats sum = (from - to) * splat(line.bends[0]);
  for (int i = 1; i < Polyline::kPieces; ++i) {
    const Floats start = splat(line.starts[i]);
    sum = hn::MulAdd(hn::Max(from, start) - hn::Max(to, start), splat(line.bends[i]), sum);
  }
  return sum;
}

// Lanes past the end of a row may hold anything, and must come out finite.
HWY_INLINE Floats load_known(const Map& map, int x, int y, const Rect& area) {
  return hn::IfThenElseZero(hn::FirstN(kFloats, area.right() - x), load(map, x, y));
}

void encode_planes(const Polyline& forward, const ColorPlanes& color, ColorPlanes& encoded) {
  const Rect area = encoded[0].area();
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const auto curved = [&](int c)
                            HWY_ATTR { return along(forward, load_known(color[c], x, y, area)); };
    if (color.count == 1) {
      store(curved(0), encoded[0], x, y);
      return;
    }
    const Floats red = curved(0);
    const Floats green = curved(1);
    const Floats blue = curved(2);
    store((red + green + blue) * splat(kThird), encoded[0], x, y);
    store((red - blue) * splat(kRedBlue), encoded[1], x, y);
    store((red - green + (blue - green)) * splat(kGreen), encoded[2], x, y);
  });
}

void decode_loss(const Polyline& forward, const Polyline& inverse, const ColorPlanes& color,
                 const ColorPlanes& part, ColorPlanes& loss) {
  const Rect area = loss[0].area();
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    const auto plane = [&](int c, float factor) HWY_ATTR {
      return c < part.count ? load_known(part[c], x, y, area) * splat(factor) : splat(0);
    };
    const Floats bright = plane(0, 1);
    const Floats red_blue = plane(1, 3 * kRedBlue);
    const Floats green = plane(2, 3 * kGreen);
    const Floats parts[3] = {bright + red_blue + green, bright - green - green,
                             bright - red_blue + green};
    for (int c = 0; c < color.count; ++c) {
      const Floats curved = along(forward, load_known(color[c], x, y, area));
      store(fall_along(inverse, curved, curved - parts[c]), loss[c], x, y);
    }
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(encode_planes);
HWY_EXPORT(decode_loss);
}  // namespace edgewise

namespace edgewise::lift {
namespace {

constexpr int kPieces = Encoding::Polyline::kPieces;
constexpr float kFullyVisible = 0.25F;  // alpha

constexpr int kCellSide = 16;        // pixels, for one measure of the texture's strength
constexpr float kCalmShare = 0.15F;  // of the cells of a tone are taken to show the texture alone
constexpr float kFlat = 1e-7F;       // a cell with less energy is painted, or clipped
constexpr double kStrengthSpread =
    0.25;  // as a logarithm; a cell far above the rest has picture in it
constexpr int kRefits = 12;
constexpr double kPullToFlat = 1e-3;      // for each cell; few tones cannot tell a curve
constexpr double kPullOfCurvature = 0.1;  // as a share of that; squares of tones are small
constexpr float kLargestLogRatio = 1;     // of the strength at any tone to that at the usual one

bool is_all_one(const Map& map) {
  int others = 0;
  for_each_pixel(map.area(), [&](int x, int y) { others += map(x, y) != 1 ? 1 : 0; });
  return others == 0;
}

struct Cell {
  float tone;
  float log_strength;
};

std::vector<Cell> cells_of(const std::vector<Raster>& samples) {
  std::vector<Cell> cells;
  for (const Raster& pixels : samples) {
    for (const Rect& cell : split(pixels.area().grown(-1), kCellSide, kCellSide)) {
      if (cell.pixels() < int64_t{kCellSide} * kCellSide || !is_measurable(pixels, cell)) {
        continue;
      }
      for (const Map& color : pixels.color.all()) {
        float sum = 0;
        float energy = 0;
        for_each_pixel(cell, [&](int x, int y) {
          const float dx = color(x + 1, y) - color(x - 1, y);
          const float dy = color(x, y + 1) - color(x, y - 1);
          sum += color(x, y);
          energy += dx * dx + dy * dy;
        });
        const auto count = static_cast<float>(cell.pixels());
        if (energy > kFlat * count && std::isfinite(energy) && sum > 0 && sum < count) {
          cells.push_back({sum / count, std::log(energy / count) / 2});
        }
      }
    }
  }
  return cells;
}

// A parabola along the lower edge of the cells, by least squares that are reweighted in turn. Gives
// its slope and its curvature at the tone `usual`.
std::array<double, 2> lower_edge(const std::vector<Cell>& cells, float usual) {
  std::vector<float> strengths(cells.size());
  std::ranges::transform(cells, strengths.begin(), &Cell::log_strength);
  std::array<double, 3> fit{quantile(std::move(strengths), kCalmShare), 0, 0};
  for (int refit = 0; refit < kRefits; ++refit) {
    std::array<double, 5> moments{};
    std::array<double, 3> sums{};
    for (const Cell& cell : cells) {
      const double t = cell.tone - usual;
      const double miss = cell.log_strength - (fit[0] + t * (fit[1] + t * fit[2]));
      double term = std::exp(-std::pow(std::max(miss, 0.0) / kStrengthSpread, 2));
      for (size_t power = 0; power < moments.size(); ++power, term *= t) {
        moments[power] += term;
        if (power < sums.size()) {
          sums[power] += term * cell.log_strength;
        }
      }
    }
    // The constant is eliminated, which leaves two equations.
    const double pull = kPullToFlat * static_cast<double>(cells.size());
    const double a = moments[2] - moments[1] * moments[1] / moments[0] + pull;
    const double b = moments[3] - moments[1] * moments[2] / moments[0];
    const double c = moments[4] - moments[2] * moments[2] / moments[0] + pull * kPullOfCurvature;
    const double u = sums[1] - moments[1] * sums[0] / moments[0];
    const double v = sums[2] - moments[2] * sums[0] / moments[0];
    fit[1] = (u * c - v * b) / (a * c - b * b);
    fit[2] = (v * a - u * b) / (a * c - b * b);
    fit[0] = (sums[0] - fit[1] * moments[1] - fit[2] * moments[2]) / moments[0];
  }
  return {fit[1], fit[2]};
}

}  // namespace

Encoding::Encoding(const std::function<float(float)>& slope) {
  float before = 0;
  float height = 0;
  for (int i = 0; i < kPieces; ++i) {
    const float own = slope((static_cast<float>(i) + 0.5F) / kPieces);
    forward_.starts[i] = static_cast<float>(i) / kPieces;
    forward_.bends[i] = own - before;
    inverse_.starts[i] = height;
    inverse_.bends[i] = 1 / own - (i > 0 ? 1 / before : 0);
    height += own / kPieces;
    before = own;
  }
}

Encoding Encoding::linear_light() {
  // That of sRGB. The usual spaces of photos are near enough to it.
  return Encoding([](float tone) {
    return tone < 0.04045F ? 1 / 12.92F : 2.4F / 1.055F * std::pow((tone + 0.055F) / 1.055F, 1.4F);
  });
}

Encoding Encoding::stabilizing(const std::vector<Raster>& samples) {
  const std::vector<Cell> cells = cells_of(samples);
  if (cells.empty()) {
    return {};
  }
  std::vector<float> tones(cells.size());
  std::ranges::transform(cells, tones.begin(), &Cell::tone);
  const float usual = quantile(tones, 0.5);
  const float darkest = quantile(tones, 0.01);
  const float lightest = quantile(tones, 0.99);
  const std::array<double, 2> edge = lower_edge(cells, usual);
  return Encoding([&](float tone) {
    const double t = std::clamp(tone, darkest, lightest) - usual;
    return std::exp(-std::clamp(static_cast<float>(t * (edge[0] + t * edge[1])), -kLargestLogRatio,
                                kLargestLogRatio));
  });
}

ColorPlanes Encoding::encode(const ColorPlanes& color) const {
  ColorPlanes encoded(color[0].area(), color.count);
  HWY_DYNAMIC_DISPATCH(encode_planes)(forward_, color, encoded);
  return encoded;
}

ColorPlanes Encoding::loss_of(const ColorPlanes& color, const ColorPlanes& part,
                              const Rect& area) const {
  ColorPlanes loss(area, color.count);
  HWY_DYNAMIC_DISPATCH(decode_loss)(forward_, inverse_, color, part, loss);
  return loss;
}

float Encoding::slope_at(float tone) const {
  const auto piece = static_cast<int>(std::clamp(tone * kPieces, 0.0F, kPieces - 1.0F));
  return std::reduce(forward_.bends.begin(), forward_.bends.begin() + piece + 1);
}

Map visibility_of(const Raster& pixels) {
  return map_of(pixels.area(),
                [&](int x, int y) { return std::min(pixels.weight(x, y) / kFullyVisible, 1.0F); });
}

LocalMean::LocalMean(const Map& visible, int spacing, const Rect& area)
    : visible_(visible),
      is_opaque_(is_all_one(visible)),
      spacing_(spacing),
      area_(area),
      totals_(tent_sums(
          visible, spacing,
          nodes_over(area, spacing).grown(1).within(nodes_over(visible.area(), spacing)))) {}

Map LocalMean::of(const Map& values) const {
  const Map sums = is_opaque_ ? tent_sums(values, spacing_, totals_.area())
                              : tent_sums(product(values, visible_), spacing_, totals_.area());
  Map mean = smoothly_between_nodes(quotient(sums, totals_), spacing_, area_);
  if (is_opaque_) {
    return mean;
  }
  // A visible pixel has its four nearest nodes, but those around them may be empty.
  const Map shares = smoothly_between_nodes(
      map_of(totals_.area(), [&](int x, int y) { return totals_(x, y) > kMinWeight; }), spacing_,
      area_);
  return map_of(area_, [&](int x, int y) { return mean(x, y) / std::max(shares(x, y), 0.5F); });
}

Map LocalMean::detail_of(const Map& values, const Map& mean) const {
  return map_of(area_, [&](int x, int y) { return (values(x, y) - mean(x, y)) * visible_(x, y); });
}

}  // namespace edgewise::lift
#endif
