// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/lens.h"

#include <cmath>

#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"

namespace edgewise::subject {
namespace {

constexpr int kCellsInRadius = 10;  // at least; a disc of so many still has a crisp, round rim
// A camera clips a lamp at white, though it was many times as bright. So such pixels count more.
// The limits are for the luminance, which white paper in daylight seldom passes.
constexpr float kBright = 0.7F;
constexpr float kClipped = 0.98F;
constexpr float kClippedWeight = 12;
constexpr float kLeastSubject = 0.1F;  // a pixel with more of it would cast a glow
// The weight of the subject's own rim. It is above 0, for a gap that holds no clean background.
constexpr float kRimShare = 1e-3F;
constexpr float kBrightest = 1e6F;  // keeps sums finite

using Sums = std::array<Map, 4>;  // X, Y and Z times the weight, and the weight

int cell_for(int radius) { return std::max(1, radius / kCellsInRadius); }

// CIE 15, section 8.2.1, and its inverse.
constexpr float kKnee = 6.0F / 29;
constexpr float kToe = 4.0F / 29;
float from_lab_curve(float t) {
  return std::min(t > kKnee ? t * t * t : 3 * kKnee * kKnee * (t - kToe), kBrightest);
}
float to_lab_curve(float v) {
  return v > kKnee * kKnee * kKnee ? std::cbrt(v) : v / (3 * kKnee * kKnee) + kToe;
}

Sums sum_cells(const Block& block, const ColorSpace& space, const Map& matte, const Map& weight,
               const ColorPlanes& color, int cell, int margin) {
  const Rect& known = block.known();
  const Rect cells = over(known, cell);
  Sums sums;
  std::ranges::generate(sums, [&] { return Map(cells, 1, 0); });
  Map touched(cells, 1, 0);
  block.for_each_band(cells, [&](const Rect& band) {
    const Rect area = under(band, cell).within(known);
    ColorPlanes lab(area, 3);
    space.to_lab(color, area, lab);
    for_each_pixel(band, [&](int i, int j) {
      std::array<float, 4> sum{};
      for_each_pixel(under({i, j, 1, 1}, cell).within(known), [&](int x, int y) {
        const float t = (lab[0](x, y) + 16) / 116;
        const float luminance = from_lab_curve(t);
        const float share = weight(x, y) * (1 - matte(x, y)) *
                            (1 + (kClippedWeight - 1) * smooth_step(luminance, kBright, kClipped));
        sum = {sum[0] + share * from_lab_curve(t + lab[1](x, y) / 500), sum[1] + share * luminance,
               sum[2] + share * from_lab_curve(t - lab[2](x, y) / 200), sum[3] + share};
        touched(i, j) = std::max(touched(i, j), matte(x, y));
      });
      for (int k = 0; k < 4; ++k) {
        sums[k](i, j) = sum[k];
      }
    });
  });
  // An outline is seldom exact, so the cells next to the subject hardly count either.
  const Map near = dilated(touched, std::max(1, divide_up(margin, cell)));
  for (Map& sum : sums) {
    for_each_pixel(cells,
                   [&](int i, int j) { sum(i, j) *= near(i, j) > kLeastSubject ? kRimShare : 1; });
  }
  return sums;
}

// Each row of the disc is the difference of two running sums, whose ends are soft.
Map over_discs(const Map& values, double radius, const Rect& area) {
  const Rect& known = values.area();
  const int rows = static_cast<int>(radius);
  Plane<double> running(
      Rect::between(area.x - rows - 2, known.y, area.right() + rows + 2, known.bottom()));
  for (int y = known.y; y < known.bottom(); ++y) {
    double sum = 0;
    for (int x = running.area().x; x < running.area().right(); ++x) {
      running(x, y) = sum += known.contains(x, y) ? values(x, y) : 0;
    }
  }
  Map sums(area, 1, 0);
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int v = std::max(y - rows, known.y); v <= std::min(y + rows, known.bottom() - 1); ++v) {
      const double half = std::sqrt(radius * radius - (v - y) * (v - y));
      const int whole = static_cast<int>(half);
      const double part = half - whole;
      const double* right = running.at(area.x + whole, v);
      const double* left = running.at(area.x - whole - 2, v);
      float* row = sums.row(y);
      for (int i = 0; i < area.width; ++i) {
        row[i] += static_cast<float>((1 - part) * (right[i] - left[i + 1]) +
                                     part * (right[i + 1] - left[i]));
      }
    }
  }
  return sums;
}

}  // namespace

// The disc, and a cell each for its soft end, the subject's rim, interpolating, and a cut cell.
int reach_of_lens(int radius) { return radius + 5 * cell_for(radius); }

void blur_like_a_lens(const Block& block, const ColorSpace& space, const Map& matte,
                      const Map& weight, int radius, int margin, ColorPlanes& color) {
  const int cell = cell_for(radius);
  Sums sums = sum_cells(block, space, matte, weight, color, cell, margin);
  const Rect cells = over(block.area(), cell).grown(1).within(sums[0].area());
  block.parallel_for()(4,
                       [&](int k) { sums[k] = over_discs(sums[k], 1.0 * radius / cell, cells); });
  ColorPlanes lab;
  lab.count = 3;
  std::ranges::generate(lab.planes, [&] { return Map(cells, 1, 0); });
  for_each_pixel(cells, [&](int i, int j) {
    const auto curved = [&](int k) {
      return to_lab_curve(sums[k](i, j) / std::max(sums[3](i, j), kMinWeight));
    };
    const float t = curved(1);
    lab[0](i, j) = 116 * t - 16;
    lab[1](i, j) = 500 * (curved(0) - t);
    lab[2](i, j) = 200 * (t - curved(2));
  });
  ColorPlanes blurred(cells, color.count);
  space.from_lab(lab, cells, blurred);
  block.for_each_band(block.area(), [&](const Rect& band) {
    for (int c = 0; c < color.count; ++c) {
      const Map smooth = enlarged(blurred[c], band, cell);
      for (int y = band.y; y < band.bottom(); ++y) {
        std::copy_n(smooth.row(y), band.width, color[c].at(band.x, y));
      }
    }
  });
}

}  // namespace edgewise::subject
