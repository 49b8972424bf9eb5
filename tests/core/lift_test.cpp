// SPDX-License-Identifier: LGPL-3.0-or-later
// The vector loops of lifting, against their plain formulas.

#include <complex>

#include "core/support.h"
#include "ops/maps/maps.h"
#include "tools/lift/encoding.h"
#include "tools/lift/shrinkage.h"

namespace edgewise::testing {
namespace {

using Lift = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Lift, every_target(), target_name);

constexpr Rect kArea{131, 140, 37, 21};

ColorPlanes noise_over(const Rect& area, uint32_t seed, double middle, double width) {
  Random random(seed);
  ColorPlanes planes(area, 3);
  for (Map& plane : planes.all()) {
    plane = map_of(area, [&](int, int) { return middle + width * (random.unit() - 0.5); });
  }
  return planes;
}

lift::Parts any_parts() {
  const Rect area = lift::Shrinkage::read_for(kArea);
  return {noise_over(area, 1, 0.4, 0), {}, noise_over(area, 2, 0, 0.1)};
}

TEST_P(Lift, LosingTheEncodedDifferenceGivesTheOtherColor) {
  const std::array colors{noise_over(kArea, 1, 0.5, 1.5), noise_over(kArea, 2, 0.5, 1.5)};
  const lift::Encoding encoding = lift::Encoding::linear_light();
  ColorPlanes part = encoding.encode(colors[0]);
  const ColorPlanes other = encoding.encode(colors[1]);
  for (int c = 0; c < 3; ++c) {
    for_each_pixel(kArea, [&](int x, int y) { part[c](x, y) -= other[c](x, y); });
  }
  const ColorPlanes loss = encoding.loss_of(colors[0], part, kArea);
  for (int c = 0; c < 3; ++c) {
    for_each_pixel(kArea, [&](int x, int y) {
      ASSERT_NEAR(colors[0][c](x, y) - loss[c](x, y), colors[1][c](x, y), 1e-4);
    });
  }
}

TEST_P(Lift, ABinIsDescribedByItsPowerAndThatAroundIt) {
  const lift::Parts parts = any_parts();
  const lift::Spectra spectra =
      lift::measure_spectra(lift::window_powers(parts.detail)).value_or(lift::Spectra());
  int seen = 0;
  const auto check = [&](const lift::Example& example) {
    const int rows = example.stft.rows();
    const auto ratio = [&](int column, int row) {
      const int bin =
          (column + lift::kColumns) % lift::kColumns * rows + std::clamp(row, 0, rows - 1);
      return std::norm(std::complex(example.spectrum[bin], example.spectrum[lift::kBins + bin])) /
             spectra.of_sides[0].calm(bin, example.color);
    };
    for_each_pixel({0, 0, lift::kColumns, rows}, [&](int column, int row) {
      double around = 0;
      for_each_pixel(Rect{column, row, 1, 1}.grown(1),
                     [&](int i, int j) { around += ratio(i, j) / 9; });
      ASSERT_NEAR(example.of_bins(column * rows + row, lift::kPower),
                  std::log(ratio(column, row) + 0.02), 0.061);
      ASSERT_NEAR(example.of_bins(column * rows + row, lift::kPowerAround), std::log(around + 0.02),
                  0.061);
    });
    ++seen;
  };
  std::ignore = lift::Shrinkage(spectra, 0, {}).texture_in(parts, kArea, {check, nullptr});
  EXPECT_GT(seen, 0);
}

TEST_P(Lift, NetworksThatLetEverythingGoTakeAllDetailOfTheBrightness) {
  const lift::Parts parts = any_parts();
  const lift::Spectra spectra =
      lift::measure_spectra(lift::window_powers(parts.detail)).value_or(lift::Spectra());
  std::vector<float> weights;
  for (size_t pass = 0; pass < lift::kWindowSides.size(); ++pass) {
    weights.resize(weights.size() + lift::kWeightsOfPass - 4);
    weights.insert(weights.end(), {100, -100, -100, 0});
  }
  const ColorPlanes taken = lift::Shrinkage(spectra, 0, weights).texture_in(parts, kArea);
  for_each_pixel(kArea,
                 [&](int x, int y) { ASSERT_NEAR(taken[0](x, y), parts.detail[0](x, y), 1e-6); });
}

// One level of an à-trous transform. With an infinite `edge`, it is the plain one.
Map a_trous(const Map& values, const Map& guide, int step, double edge) {
  return map_of(guide.area().grown(-step), [&](int x, int y) {
    double sum = 0;
    double total = 0;
    for_each_pixel({-1, -1, 3, 3}, [&](int i, int j) {
      const double apart = (guide(x + i * step, y + j * step) - guide(x, y)) / edge;
      const double weight =
          std::pow(std::max(1 - apart * apart, 0.0), 2) * std::pow(0.5, i * i + j * j);
      sum += weight * values(x + i * step, y + j * step);
      total += weight;
    });
    return sum / total;
  });
}

TEST_P(Lift, TheRefinementAddsItsSharesOfPlainFilters) {
  constexpr float kDeviation = 0.02F;
  const lift::Parts parts = any_parts();
  const Rect read = lift::Refinement::read_for(kArea);
  const ColorPlanes texture = noise_over(read, 3, 0, 0.03);
  const auto shrunk = [&](int c) {
    return map_of(read,
                  [&](int x, int y) { return 0.4F + parts.detail[c](x, y) - texture[c](x, y); });
  };
  const Map luma = shrunk(0);
  const Map color = shrunk(2);
  const Map plain = a_trous(luma, luma, 1, INFINITY);
  const Map once = a_trous(luma, luma, 1, 6 * kDeviation);
  const Map twice = a_trous(once, once, 2, 6 * kDeviation);
  const Map even_color = a_trous(color, luma, 1, 6 * kDeviation);

  std::vector<float> weights(weight_count(lift::kRefinementLayers));
  const auto shares = std::span(weights).last(lift::kRefinementLayers.back());
  shares[0] = 0.1F;
  shares[3] = 0.2F;
  shares[6] = 0.3F;
  shares[lift::kLumaProposals + 1] = 0.4F;
  const lift::Bands grain{{{kDeviation * kDeviation}, {kDeviation * kDeviation}}};
  const ColorPlanes taken =
      lift::Refinement(grain, weights).texture_in(parts, {texture, texture[0]}, kArea);
  const auto bounded = [](float change) {
    return std::clamp(change, -3 * kDeviation, 3 * kDeviation);
  };
  for_each_pixel(kArea, [&](int x, int y) {
    ASSERT_NEAR(taken[0](x, y),
                0.9 * texture[0](x, y) - 0.2 * bounded(luma(x, y) - plain(x, y)) -
                    0.3 * bounded(twice(x, y) - once(x, y)),
                1e-5);
    ASSERT_NEAR(taken[2](x, y), texture[2](x, y) - 0.4 * bounded(even_color(x, y) - color(x, y)),
                1e-5);
  });
}

}  // namespace
}  // namespace edgewise::testing
