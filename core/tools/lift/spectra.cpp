// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/spectra.h"

#include <bit>
#include <cmath>

#include "ops/maps/maps.h"
#include "tools/lift/cells.h"

namespace edgewise::lift {
namespace {

// Where the bins of a size start among those of all.
constexpr int first_bin(size_t size) { return static_cast<int>(size) * kBins; }
constexpr float kLeastPower = 1e-10F;  // below the steps of 16 bits

constexpr size_t kFewestWindows = 4;
constexpr size_t kMostWindows = 1200;
// The mean of an exponential distribution over its geometric mean: e to Euler's constant.
constexpr float kMeanPerGeometric = 1.781F;

// A share of the windows, and that quantile of the mean of 3 × 3 bins of pure noise of power 1.
struct Quantile {
  float share;
  float of_noise;
};
constexpr std::array kQuantiles{Quantile{0.07F, 0.47F}, Quantile{0.25F, 0.7F},
                                Quantile{0.5F, 0.94F}};

// A histogram of ratios from 2^-16 to 2^4, by the leading bits of each float.
constexpr int kStepBits = 3;
constexpr int kShift = 23 - kStepBits;
constexpr int kFirstStep = std::bit_cast<int32_t>(0x1p-16F) >> kShift;
constexpr int kSteps = 20 << kStepBits;

int band_of(const Stft& stft, int bin) {
  const auto [x, y] = stft.frequency_of(bin);
  return std::clamp(static_cast<int>(-std::log2(2 * std::hypot(x, y))), 0, kBands - 1);
}

// A texture is described by the bins of the last size but one, and beyond those by the last's.
struct Describing {
  size_t size;
  int bin;
  int band;
  float share;  // of all frequencies
};

const std::vector<Describing>& describing_bins() {
  static const std::vector<Describing> kAll = [] {
    constexpr size_t kLast = kWindowSides.size() - 1;
    constexpr double kHighestOfLarger = 0.5 * kColumns / kWindowSides[kLast - 1];
    std::vector<Describing> all;
    for (const size_t size : {kLast - 1, kLast}) {
      const Stft& stft = transform_of(size);
      for (int bin = 0; bin < kBins; ++bin) {
        const auto [x, y] = stft.frequency_of(bin);
        if (size < kLast || x >= kHighestOfLarger || x < -kHighestOfLarger ||
            y > kHighestOfLarger) {
          all.push_back({size, bin, band_of(stft, bin),
                         2.0F / static_cast<float>(stft.side() * stft.side())});
        }
      }
    }
    return all;
  }();
  return kAll;
}

// power(size, bin, c) gives that of one bin.
template <class Power>
Bands bands_of(int colors, const Power& power) {
  Bands bands{};
  for (int c = 0; c < colors; ++c) {
    for (const auto& [size, bin, band, share] : describing_bins()) {
      bands[std::min(c, 1)][band] += share * power(size, bin, c);
    }
  }
  return bands;
}

// The bits of a float are about its logarithm, which is all that a geometric mean needs here.
Map geometric_mean(const std::vector<const Map*>& windows) {
  const Rect area = windows[0]->area();
  Plane<int64_t> sums(area, 1, 0);
  for (const Map* power : windows) {
    for_each_pixel(area,
                   [&](int x, int y) { sums(x, y) += std::bit_cast<int32_t>((*power)(x, y)); });
  }
  return map_of(area, [&](int x, int y) {
    return kMeanPerGeometric *
           std::bit_cast<float>(static_cast<int32_t>(sums(x, y) / std::ssize(windows)));
  });
}

Map plain_mean(const std::vector<const Map*>& windows) {
  Map mean(windows[0]->area(), 1, 0);
  const float share = 1 / static_cast<float>(windows.size());
  for (const Map* power : windows) {
    for_each_pixel(mean.area(), [&](int x, int y) { mean(x, y) += share * (*power)(x, y); });
  }
  return mean;
}

// The mean of 3 × 3 bins. The columns wrap around, and the rows end.
void pool(std::span<const float> values, int rows, std::vector<float>& across,
          std::span<float> pooled) {
  const auto bins = static_cast<int>(values.size());
  across.resize(bins);
  for (int first = 0; first < bins; first += rows) {
    const float* before = &values[(first + bins - rows) % bins];
    const float* after = &values[(first + rows) % bins];
    for (int row = 0; row < rows; ++row) {
      across[first + row] = (before[row] + values[first + row] + after[row]) / 9;
    }
  }
  for (int first = 0; first < bins; first += rows) {
    const float* column = &across[first];
    pooled[first] = 2 * column[0] + column[1];
    for (int row = 1; row < rows - 1; ++row) {
      pooled[first + row] = column[row - 1] + column[row] + column[row + 1];
    }
    pooled[first + rows - 1] = column[rows - 2] + 2 * column[rows - 1];
  }
}

float quantile_in(const int* counts, float wanted) {
  int step = 0;
  while (step < kSteps - 1 && wanted > static_cast<float>(counts[step])) {
    wanted -= static_cast<float>(counts[step++]);
  }
  const auto value = [](int i) { return std::bit_cast<float>((kFirstStep + i) << kShift); };
  return std::lerp(value(step), value(step + 1),
                   wanted / static_cast<float>(std::max(counts[step], 1)));
}

// One bin alone is too noisy to tell a calm window by. So each is pooled with its neighbours, over
// their usual powers, which keeps a peak sharp.
void measure_quantiles(const std::vector<const Map*>& windows, const float* usual, int first, int c,
                       const Stft& stft, WindowSpectrum& spectrum) {
  const int bins = stft.bins();
  Plane<int> counts({0, 0, kSteps, bins}, 1, 0);
  std::vector<float> ratios(bins);
  std::vector<float> pooled(bins);
  std::vector<float> across;
  for (const Map* power : windows) {
    std::transform(power->at(first, c), power->at(first + bins, c), usual, ratios.begin(),
                   std::divides{});
    pool(ratios, stft.rows(), across, pooled);
    for (int bin = 0; bin < bins; ++bin) {
      ++counts(
          std::clamp((std::bit_cast<int32_t>(pooled[bin]) >> kShift) - kFirstStep, 0, kSteps - 1),
          bin);
    }
  }
  const std::array maps{&spectrum.calmest, &spectrum.calm, &spectrum.typical};
  for (int bin = 0; bin < bins; ++bin) {
    for (size_t i = 0; i < maps.size(); ++i) {
      const auto [share, of_noise] = kQuantiles[i];
      (*maps[i])(bin, c) =
          std::max(usual[bin] / of_noise *
                       quantile_in(counts.row(bin), share * static_cast<float>(windows.size())),
                   kLeastPower);
    }
  }
}

}  // namespace

const Stft& transform_of(size_t size) {
  static const std::vector<Stft> kAll = [] {
    std::vector<Stft> all;
    all.reserve(kWindowSides.size());
    for (const int side : kWindowSides) {
      all.emplace_back(side, kColumns);
    }
    return all;
  }();
  return kAll[size];
}

std::vector<WindowPower> window_powers(const ColorPlanes& detail) {
  std::vector<WindowPower> powers;
  const Rect area = detail[0].area();
  const int side = kWindowSides[0];
  const int step = side / 2;
  const int width = area.width / step * step;
  Plane<float> spectra;
  for (int y = area.y; width >= side && y + side <= area.bottom(); y += step) {
    std::vector<Map> row(width / step - 1);
    for (Map& power : row) {
      power.reset({0, 0, first_bin(kWindowSides.size()), detail.count});
    }
    for (size_t size = 0; size < kWindowSides.size(); ++size) {
      const Stft& stft = transform_of(size);
      const int inset = (side - stft.side()) / 2;
      for (int c = 0; c < detail.count; ++c) {
        stft.analyze(detail[c], Rect{area.x, y, width, side}.grown(-inset), spectra);
        for (int i = 0; i < std::ssize(row); ++i) {
          const float* real = spectra.row(i * step / stft.step());
          std::transform(real, real + stft.bins(), real + stft.bins(),
                         row[i].at(first_bin(size), c),
                         [](float re, float im) { return re * re + im * im + kLeastPower; });
        }
      }
    }
    for (int i = 0; i < std::ssize(row); ++i) {
      powers.push_back({{area.x + i * step, y, side, side}, std::move(row[i])});
    }
  }
  return powers;
}

Bands WindowPower::bands() const {
  return bands_of(power.area().height,
                  [&](size_t size, int bin, int c) { return power(first_bin(size) + bin, c); });
}

std::optional<Spectra> measure_spectra(const std::vector<WindowPower>& all) {
  std::vector<const Map*> windows(std::min(all.size(), kMostWindows));
  for (size_t i = 0; i < windows.size(); ++i) {
    windows[i] = &all[i * all.size() / windows.size()].power;
  }
  if (windows.size() < kFewestWindows) {
    return std::nullopt;
  }
  const Map usual = geometric_mean(windows);
  const Map mean = plain_mean(windows);
  Spectra spectra;
  for (size_t size = 0; size < kWindowSides.size(); ++size) {
    const int first = first_bin(size);
    const Rect area{0, 0, transform_of(size).bins(), mean.area().height};
    WindowSpectrum& spectrum = spectra.of_sides[size];
    spectrum = {Map(area, 1, 0), Map(area, 1, 0), Map(area, 1, 0),
                map_of(area, [&](int bin, int c) { return mean(first + bin, c); })};
    for (int c = 0; c < area.height; ++c) {
      measure_quantiles(windows, usual.at(first, c), first, c, transform_of(size), spectrum);
    }
  }
  return spectra;
}

RadialProfile::RadialProfile(const Spectra& spectra, int color) {
  decltype(logarithms_) weights{};
  for (size_t size = 0; size < kWindowSides.size(); ++size) {
    for (int bin = 0; bin < kBins; ++bin) {
      const auto [x, y] = transform_of(size).frequency_of(bin);
      const auto ring =
          std::min<size_t>(std::lround(std::hypot(x, y) * kRingsPerCycle), weights.size() - 1);
      // A larger window blurs the spectrum less.
      const double weight = kWindowSides[size] * kWindowSides[size];
      logarithms_[ring] += weight * std::log(spectra.of_sides[size].calm(bin, color));
      weights[ring] += weight;
    }
  }
  for (size_t ring = 0; ring < weights.size(); ++ring) {
    logarithms_[ring] =
        weights[ring] > 0 ? logarithms_[ring] / weights[ring] : logarithms_[ring - 1];
  }
}

double RadialProfile::at(double frequency) const {
  const double place = std::min(frequency, 0.5) * kRingsPerCycle;
  const size_t ring = std::min(static_cast<size_t>(place), logarithms_.size() - 2);
  return std::exp(
      std::lerp(logarithms_[ring], logarithms_[ring + 1], place - static_cast<double>(ring)));
}

float Spectra::everywhere() const {
  const Bands common = bands_of(colors(), [&](size_t size, int bin, int c) {
    const WindowSpectrum& own = of_sides[size];
    return own.calm(bin, c) * (1 - smooth_step(own.typical(bin, c) / own.calmest(bin, c), 1.5F, 4));
  });
  return std::sqrt(total(common[0]) + total(common[1]));
}

float Spectra::slope_energy() const {
  return total(bands_of(1, [&](size_t size, int bin, int) {
    return of_sides[size].calm(bin, 0) *
           static_cast<float>(slope_gain(transform_of(size).frequency_of(bin)));
  })[0]);
}

Bands Spectra::bands() const {
  return bands_of(colors(),
                  [&](size_t size, int bin, int c) { return of_sides[size].calm(bin, c); });
}

void Spectra::limit_to(const Bands& highest) {
  const Bands own = bands();
  for (size_t size = 0; size < of_sides.size(); ++size) {
    WindowSpectrum& spectrum = of_sides[size];
    for_each_pixel(spectrum.calm.area(), [&](int bin, int c) {
      const int part = std::min(c, 1);
      const int band = band_of(transform_of(size), bin);
      const float share = std::min(highest[part][band] / own[part][band], 1.0F);
      for (Map* power : {&spectrum.calmest, &spectrum.calm, &spectrum.typical}) {
        (*power)(bin, c) = std::max(share * (*power)(bin, c), kLeastPower);
      }
    });
  }
}

}  // namespace edgewise::lift
