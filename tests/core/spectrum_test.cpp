// SPDX-License-Identifier: LGPL-3.0-or-later
// The transforms and the perceptron, against their plain formulas.

#include <complex>
#include <numbers>

#include "core/support.h"
#include "ops/maps/maps.h"
#include "ops/network/perceptron.h"
#include "ops/resample/interpolate.h"
#include "ops/spectrum/demodulation.h"

namespace edgewise::testing {
namespace {

using Spectrum = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Spectrum, every_target(), target_name);

Map noise_over(const Rect& area, uint32_t seed) {
  Random random(seed);
  return map_of(area, [&](int, int) { return random.unit() - 0.5; });
}

std::complex<double> wave(Frequency frequency, int x, int y) {
  return std::polar(1.0, 2 * std::numbers::pi * (frequency.x * x + frequency.y * y));
}

TEST_P(Spectrum, EachWindowHasTheFourierSumOfItsTaperedPixels) {
  for (const auto& [side, columns] : {std::pair{16, 16}, {32, 32}, {64, 32}, {128, 128}}) {
    const Stft stft(side, columns);
    const Rect strip{-5, 3, 2 * side, side};
    const Map map = noise_over(strip, side);
    Plane<float> spectra;
    stft.analyze(map, strip, spectra);
    ASSERT_EQ(spectra.area().height, 3);
    const auto taper = [n = side](int i) { return std::sin(std::numbers::pi * (i + 0.5) / n); };
    for (int bin = 0; bin < stft.bins(); bin += 1 + stft.bins() / 50) {
      std::complex<double> sum;
      for_each_pixel({0, 0, side, side}, [&](int x, int y) {
        sum += taper(x) * taper(y) * map(strip.x + stft.step() + x, strip.y + y) /
               wave(stft.frequency_of(bin), x, y);
      });
      EXPECT_NEAR(spectra(bin, 1), 2 * sum.real() / side, 1e-5);
      EXPECT_NEAR(spectra(stft.bins() + bin, 1), 2 * sum.imag() / side, 1e-5);
    }
  }
}

Map there_and_back(const Stft& stft, const Map& map, const Rect& area) {
  Map result(area, 1, 0);
  Plane<float> spectra;
  for (int y = map.area().y; y + stft.side() <= map.area().bottom(); y += stft.step()) {
    const Rect strip{map.area().x, y, map.area().width, stft.side()};
    stft.analyze(map, strip, spectra);
    stft.add_synthesis(spectra, strip, result);
  }
  return result;
}

TEST_P(Spectrum, TheWindowsAddUpToThePixels) {
  check_property([] {
    const Stft stft(16 << any_between(0, 2));
    const Rect area{any_between(-40, 40), any_between(-40, 40), any_between(1, 70),
                    any_between(1, 40)};
    const Map map = noise_over(Stft::windows_over(area, stft.side()), 1);
    const Map result = there_and_back(stft, map, area);
    for_each_pixel(area,
                   [&](int x, int y) { RC_ASSERT(std::abs(result(x, y) - map(x, y)) < 1e-5); });
  });
}

TEST_P(Spectrum, FewerColumnsPassOnlyTheLowFrequencies) {
  const Rect area{0, 0, 40, 40};
  const auto slow = [](int x, int y) { return wave({-0.07, 0.1}, x, y).real(); };
  const Map map = map_of(Stft::windows_over(area, 64), [&](int x, int y) {
    return slow(x, y) + wave({0.4, 0.1}, x, y).real() + wave({0.1, 0.4}, x, y).real();
  });
  const Map result = there_and_back(Stft(64, 32), map, area);
  // The taper's side lobes let a little of each wave through.
  for_each_pixel(area, [&](int x, int y) { ASSERT_NEAR(result(x, y), slow(x, y), 0.01); });
}

TEST_P(Spectrum, AmplitudesAreSumsUnderTentsAndWavesTheirInterpolation) {
  check_property([] {
    const int spacing = any_between(1, 14);
    const Frequency frequency{any_between(-50, 50) / 101.0, any_between(0, 50) / 101.0};
    const Rect area{any_between(0, 9000), any_between(0, 30), any_between(1, 40),
                    any_between(1, 20)};
    const Rect nodes = nodes_over(area, spacing);
    const auto tent = [&](int pixel, int node) {
      return std::max(1 - std::abs(1.0 * pixel / spacing - node), 0.0);
    };
    const Map map = noise_over(area, 2);
    Amplitudes sums{Map(nodes, 1, 0), Map(nodes, 1, 0)};
    demodulate(map, frequency, spacing, nodes, sums);
    Map waves = map.copy();
    add_wave(sums, frequency, spacing, waves);
    for_each_pixel(nodes, [&](int i, int j) {
      std::complex<double> sum;
      for_each_pixel(windows_of({i, j, 1, 1}, spacing).within(area), [&](int x, int y) {
        const double share = tent(x, i) * tent(y, j);
        sum += share * map(x, y) / wave(frequency, x, y);
        waves(x, y) -= static_cast<float>(
            share *
            (std::complex<double>(sums[0](i, j), sums[1](i, j)) * wave(frequency, x, y)).real());
      });
      RC_ASSERT(std::abs(sum - std::complex<double>(sums[0](i, j), sums[1](i, j))) < 1e-4);
    });
    for_each_pixel(area,
                   [&](int x, int y) { RC_ASSERT(std::abs(waves(x, y) - map(x, y)) < 1e-4); });
  });
}

TEST_P(Spectrum, TentsAreTheWavesOfFrequencyZero) {
  check_property([] {
    const int spacing = any_between(1, 40);
    const Rect area{any_between(0, 90), any_between(0, 30), any_between(1, 90), any_between(1, 50)};
    const Rect nodes = nodes_over(area, spacing);
    const Map map = noise_over(area, 2);
    Amplitudes expected{Map(nodes, 1, 0), Map(nodes, 1, 0)};
    demodulate(map, {}, spacing, nodes, expected);
    Map waves(area, 1, 0);
    add_wave(expected, {}, spacing, waves);
    const Map sums = tent_sums(map, spacing, nodes);
    const Map between = between_nodes(sums, spacing, area);
    for_each_pixel(
        nodes, [&](int i, int j) { RC_ASSERT(std::abs(sums(i, j) - expected[0](i, j)) < 1e-4); });
    for_each_pixel(area,
                   [&](int x, int y) { RC_ASSERT(std::abs(between(x, y) - waves(x, y)) < 1e-4); });
  });
}

TEST_P(Spectrum, SmoothlyBetweenNodesIsCatmullRom) {
  check_property([] {
    const int spacing = any_between(1, 40);
    const Rect area{any_between(0, 90), any_between(0, 30), any_between(1, 90), any_between(1, 50)};
    const Rect nodes = nodes_over(area, spacing);
    const Map values = noise_over({0, 0, nodes.right() + any_between(0, 2), nodes.bottom()}, 2);
    const Map between = smoothly_between_nodes(values, spacing, area);
    const auto place = [&](int pixel) { return static_cast<float>(1.0 * pixel / spacing); };
    for_each_pixel(area, [&](int x, int y) {
      RC_ASSERT(std::abs(between(x, y) - interpolate_cubic(values, place(x), place(y))) < 1e-4);
    });
  });
}

TEST_P(Spectrum, ThePerceptronIsItsFormulaHoweverItsInputsAreGiven) {
  constexpr std::array kWidths{6, 12, 8, 4};
  const std::vector<float> weights = values_of(noise_over({0, 0, weight_count(kWidths), 1}, 3));
  const Map varying = noise_over({0, 0, 2 * Perceptron::kBatch, 3}, 4);
  const Map last = noise_over({0, 0, 2 * Perceptron::kBatch, 2}, 5);
  const std::array common{0.7F};
  Perceptron network(kWidths, weights);
  Plane<float> outputs;
  network.run(varying, common, network.fix(last), outputs);
  for (int x = 0; x < varying.area().width; ++x) {
    std::vector<double> values{varying(x, 0), varying(x, 1), varying(x, 2),
                               common[0],     last(x, 0),    last(x, 1)};
    auto weight = weights.begin();
    for (size_t layer = 1; layer < kWidths.size(); ++layer) {
      std::vector<double> sums(kWidths[layer]);
      values.push_back(1);
      for (const double value : values) {
        for (double& sum : sums) {
          sum += value * *weight++;
        }
      }
      for (double& sum : sums) {
        sum = layer + 1 < kWidths.size() ? std::max(sum, 0.0) : sum;
      }
      values = sums;
    }
    for (int k = 0; k < kWidths.back(); ++k) {
      EXPECT_NEAR(outputs(x, k), values[k], 1e-5);
    }
  }
}

}  // namespace
}  // namespace edgewise::testing
