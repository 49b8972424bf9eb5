// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/shapes.h"

#include <cmath>

#include "ops/blur/box_blur.h"
#include "ops/maps/maps.h"

namespace edgewise::dust {
namespace {

// As in tools/fit/shapes.py. The network works on cells of 2 × 2 pixels.
constexpr int kCellPixels = 4;
constexpr std::array kWidths{12, 24, 32, 32, 32};
constexpr UNet::Shape kShape{kCellPixels + 8, kWidths, 2 * kCellPixels};
constexpr int kMeanRadius = 8;  // cells
constexpr std::array kOpeningRadii{2, 6};
constexpr float kLeastGrain = 0.002F;
constexpr float kLeastColor = 0.15F;
constexpr float kLeastRoom = 0.2F;  // to white or black
constexpr int16_t kWeights[] = {
#include "tools/dust/shapes.inc"
};
static_assert(std::size(kWeights) == kShape.weight_count(), "run ./dev fit");
static_assert(ShapeFinder::kStep == 2 * kShape.step());

constexpr int kMargin = 64;      // pixels; beyond it, what the network sees hardly counts
constexpr int kBandCells = 32;   // rows that are read at once, so that they stay in the cache
constexpr float kLeastOdds = 0;  // as a logarithm
constexpr float kLeastOddsOfHint = -3;  // a faint scratch may be a stray hair, until it is traced
constexpr float kFarthestValue = 2;     // brighter is no different for telling dust

struct Cells {
  std::array<Map, kCellPixels> greys;
  // The mean of the greys, their mean distance from it, and how far the colour is from a grey.
  std::array<Map, 3> sizes;
  Map weight;  // 0 if any pixel is hidden
};

Cells cells_of(const Image& image, const Rect& known) {
  const Rect area{0, 0, divide_up(known.width, 2), divide_up(known.height, 2)};
  Cells cells;
  std::ranges::generate(cells.greys, [&] { return Map(area); });
  std::ranges::generate(cells.sizes, [&] { return Map(area, 1, 0); });
  cells.weight = Map(area, 1, 0);
  Plane<float> lines({0, 0, 2 * area.width, 8});
  Raster band;
  for (int y = 0; y < area.height; ++y) {
    const int top = known.y + 2 * y;
    if (y % kBandCells == 0) {
      band = read_area(image, Rect{known.x, top, known.width, 2 * kBandCells}.within(known));
    }
    const int last = band.color.count - 1;
    const std::array planes{&band.color[0], &band.color[last / 2], &band.color[last], &band.weight};
    for (int i = 0; i < lines.area().height; ++i) {
      read_clamped(*planes[i / 2], band.area(), known.x, top + i % 2, 2 * area.width, lines.row(i));
    }
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (int x = 0; x < area.width; ++x) {
      std::array<float, 3> sums{};
      std::array<float, kCellPixels> greys{};
      float weight = 1;
      for (int i = 0; i < kCellPixels; ++i) {
        for (int c = 0; c < 3; ++c) {
          const float value = std::min(
              std::max(lines(2 * x + i % 2, 2 * c + i / 2), -kFarthestValue), kFarthestValue);
          sums[c] += value;
          greys[i] += value * (1.0F / 3);
        }
        weight = std::min(weight, lines(2 * x + i % 2, 6 + i / 2));
      }
      const float own = (sums[0] + sums[1] + sums[2]) * (1.0F / (3 * kCellPixels));
      float distance = 0;
      for (int i = 0; i < kCellPixels; ++i) {
        cells.greys[i](x, y) = greys[i];
        distance += std::abs(greys[i] - own);
      }
      cells.sizes[0](x, y) = own;
      cells.sizes[1](x, y) = distance / kCellPixels;
      const auto square = [&](int a, int b) { return (sums[a] - sums[b]) * (sums[a] - sums[b]); };
      cells.sizes[2](x, y) = std::sqrt(square(0, 1) + square(1, 2) + square(2, 0)) / kCellPixels;
      cells.weight(x, y) = weight > 0 ? 1 : 0;
    }
  }
  return cells;
}

// How far each pixel stands out, measured by the grain around it, and then the cell's tone, that
// grain, its colour, and the opacity that a light or a dark mark on it would have. All are of about
// unit size. Hidden cells look plain.
Channels features_of(const Cells& cells) {
  const Rect area = cells.weight.area();
  std::array means{Map(area), Map(area), Map(area)};
  box_blur(cells.sizes, cells.weight, kMeanRadius, area, means, kSerial);
  const Map tone = map_of(area, [&](int x, int y) {
    return means[0](x, y) + cells.weight(x, y) * (cells.sizes[0](x, y) - means[0](x, y));
  });
  std::vector<std::array<Map, 2>> grounds;  // under a light mark, and under a dark one
  grounds.reserve(kOpeningRadii.size());
  for (const int radius : kOpeningRadii) {
    grounds.push_back(
        {dilated(eroded(tone, radius), radius), eroded(dilated(tone, radius), radius)});
  }
  Channels features(round_up(area.width, kShape.step()), round_up(area.height, kShape.step()),
                    kShape.inputs);
  for (int y = 0; y < features.height(); ++y) {
    const int known = y < area.height ? area.width : 0;
    int channel = 0;
    const auto add = [&](const auto& value) {
      float* row = features.row(channel++, y);
#ifndef __clang__
#pragma GCC ivdep
#endif
      for (int x = 0; x < known; ++x) {
        row[x] = value(x);
      }
      std::fill(row + known, row + features.width(), 0.0F);
    };
    const auto grain = [&](int x) { return means[1](x, y) + kLeastGrain; };
    for (const Map& grey : cells.greys) {
      add([&](int x) {
        const float step = cells.weight(x, y) * (grey(x, y) - means[0](x, y));
        return step / std::sqrt(4 * grain(x) * (grain(x) + std::abs(step)));
      });
    }
    add([&](int x) { return 4 * tone(x, y) - 2; });
    add([&](int x) { return 20 * std::sqrt(grain(x)) - 2; });
    add([&](int x) { return 4 * cells.weight(x, y) * cells.sizes[2](x, y); });
    add([&](int x) {
      return 4 * cells.weight(x, y) * (cells.sizes[2](x, y) - means[2](x, y)) /
             (means[2](x, y) + kLeastColor);
    });
    const auto opacity = [&](int x, const Map& ground, float end, const auto& farther) {
      const auto& [a, b, c, d] = cells.greys;
      const float peak = farther(farther(a(x, y), b(x, y)), farther(c(x, y), d(x, y)));
      return 6 * cells.weight(x, y) * std::abs(peak - ground(x, y)) /
             (std::abs(end - ground(x, y)) + kLeastRoom);
    };
    for (const std::array<Map, 2>& ground : grounds) {
      add([&](int x) {
        return opacity(x, ground[0], 1, [](float a, float b) { return std::max(a, b); });
      });
      add([&](int x) {
        return opacity(x, ground[1], 0, [](float a, float b) { return std::min(a, b); });
      });
    }
  }
  return features;
}

}  // namespace

std::span<const int16_t> ShapeFinder::fitted_weights() { return kWeights; }

ShapeFinder::ShapeFinder(std::span<const int16_t> weights) : network_(kShape, weights) {}

void ShapeFinder::find(const Image& image, const Rect& tile, std::array<Scores, 2>& chances,
                       Scores& hints) const {
  const Rect known = tile.grown(kMargin).within(image.bounds());
  const Rect cells = over(tile.moved(-known.x, -known.y), 2);
  const Cells seen = cells_of(image, known);
  const Channels odds = network_.run(features_of(seen), cells);
  for (int y = cells.y; y < cells.bottom(); ++y) {
    for (int output = 0; output < kShape.outputs; ++output) {
      const float* row = odds.row(output, y);
      const auto is_likely = [](float value) { return value > kLeastOddsOfHint; };
      const float* end = row + cells.right();
      for (const float* at = row + cells.x; (at = std::find_if(at, end, is_likely)) < end; ++at) {
        const int i = known.x + 2 * static_cast<int>(at - row) + output % 2;
        const int j = known.y + 2 * y + output / 2 % 2;
        hints(i / 2, j / 2) = 1;
        if (*at > kLeastOdds && tile.contains(i, j) &&
            seen.weight(static_cast<int>(at - row), y) > 0) {
          chances[output / kCellPixels](i, j) = static_cast<uint8_t>(255 * logistic(*at));
        }
      }
    }
  }
}

}  // namespace edgewise::dust
