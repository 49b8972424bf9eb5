// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/shrinkage.h"

#include <cmath>
#include <numeric>

#include "ops/maps/maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/lift/shrinkage.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using lift::BinFeature;
using Constants = lift::Shrinkage::Constants;

// Powers over the texture's own. Below and above these, no gain changes any more.
constexpr float kLeastRatio = 0.02F;
constexpr float kHighestRatio = 3e4F;
constexpr int kPadding = lift::kColumns / 2;  // bins of one column

HWY_INLINE Floats as_feature(Floats ratio) { return rough_log(ratio + splat(kLeastRatio)); }

// The spectra of one strip, for each colour.
using Strips = std::array<Plane<float>, 3>;

// The ratios of one window's bins, alone and with their neighbours. Each has a row for each colour.
struct Ratios {
  explicit Ratios(int bins)
      : own({-kPadding, 0, bins + 2 * kPadding, 3}, 1, 0),
        around({0, 0, bins, 3}, 1, 0),
        across({-1, 0, bins + 2, 1}, 1, 0) {}

  void measure(const Constants& constants, const Strips& strips, int colors, int window) {
    const int bins = constants.stft.bins();
    const int rows = constants.stft.rows();
    for (int c = 0; c < colors; ++c) {
      const float* spectrum = strips[c].row(window);
      float* ratio = own.at(0, c);
      for (int k = 0; k < bins; k += kLanes) {
        const Floats re = load(spectrum + k);
        const Floats im = load(spectrum + bins + k);
        store(hn::Min(hn::MulAdd(re, re, im * im) * load(constants.inverse_power, k, c),
                      splat(kHighestRatio)),
              ratio + k);
      }
      std::copy_n(ratio, rows, ratio + bins);
      std::copy_n(ratio + bins - rows, rows, ratio - rows);
      float* sums = across.at(0, 0);
      for (int k = 0; k < bins; k += kLanes) {
        store((load(ratio + k - rows) + load(ratio + k) + load(ratio + k + rows)) * splat(1.0F / 9),
              sums + k);
      }
      for (int k = 0; k < bins; k += kLanes) {
        const Floats middle = load(sums + k);
        const Floats before = mix(middle, load(sums + k - 1), load(constants.has_neighbor, k, 0));
        const Floats after = mix(middle, load(sums + k + 1), load(constants.has_neighbor, k, 1));
        store(hn::Max(before + middle + after, splat(0)), around, k, c);
      }
    }
  }

  Map own;
  Map around;
  Map across;
};

// Writes the logarithms of colour `c`, or those of the other kind, and gives their mean.
float describe(const Map& ratios, int c, bool of_other, BinFeature feature,
               Plane<float>& features) {
  const bool both_colors = of_other && c == 0;
  const float* first = ratios.at(0, of_other ? static_cast<int>(both_colors) : c);
  const float* second = both_colors ? ratios.at(0, 2) : first;
  const int bins = features.area().width;
  float* to = features.row(feature);
  Floats sum = splat(0);
  for (int k = 0; k < bins; k += kLanes) {
    const Floats value = as_feature((load(first + k) + load(second + k)) * splat(0.5F));
    store(value, to + k);
    sum = sum + value;
  }
  return sum_of_lanes(sum) / static_cast<float>(bins);
}

float sum_of_products(const float* a, const float* b, int count) {
  Floats sum = splat(0);
  for (int k = 0; k < count; k += kLanes) {
    sum = hn::MulAdd(load(a + k), load(b + k), sum);
  }
  return sum_of_lanes(sum);
}

// A picture's colour mostly changes along with its brightness. This is the factor, by least
// squares.
float color_per_luma(const float* color, const float* luma, int count) {
  return std::clamp(
      sum_of_products(color, luma, count) / (sum_of_products(luma, luma, count) + 1e-4F), -1.0F,
      1.0F);
}

// From 0 to 1. Unlike the logistic function, it reaches both ends, so a strong edge stays exactly.
HWY_INLINE Floats as_share(Floats output) {
  return clamp_to_unit(
      hn::MulAdd(output / (hn::Abs(output) + splat(1)), splat(0.56F), splat(0.5F)));
}

void take_texture(const lift::Example& example, const Plane<float>& outputs, float* texture) {
  const int bins = example.stft.bins();
  for (int k = 0; k < bins; k += kLanes) {
    const Floats goes = as_share(load(outputs, k, 0));
    const Floats of_pilot = as_share(load(outputs, k, 1));
    const Floats of_luma = as_share(load(outputs, k, 2)) * splat(example.color_per_luma);
    for (const int at : {k, bins + k}) {
      const Floats stand_in =
          hn::MulAdd(of_pilot, load(example.pilot + at), of_luma * load(example.pilot_luma + at));
      store(goes * (load(example.spectrum + at) - stand_in), texture + at);
    }
  }
}

// `windows` are those that cover the texture's area. With no pilot, the detail is its own.
void run_pass(const Constants& constants, const ColorPlanes& detail, const ColorPlanes* pilot,
              int colors, const Map& tone, const Rect& windows,
              const std::function<void(const lift::Example&, Plane<float>&)>& decide,
              ColorPlanes& texture) {
  const Stft& stft = constants.stft;
  const int bins = stft.bins();
  Strips spectra;
  Strips own_pilots;
  Strips taken;
  Ratios ratios(bins);
  Ratios own_pilot_ratios(bins);
  const Strips& pilots = pilot != nullptr ? own_pilots : spectra;
  const Ratios& pilot_ratios = pilot != nullptr ? own_pilot_ratios : ratios;
  Plane<float> rows({0, 0, bins, lift::kBinFeatures});
  Plane<float> outputs;
  for (int y = windows.y; y + stft.side() <= windows.bottom(); y += stft.step()) {
    const Rect strip{windows.x, y, windows.width, stft.side()};
    for (int c = 0; c < colors; ++c) {
      stft.analyze(detail[c], strip, spectra[c]);
      taken[c].reset(spectra[c].area());
      if (pilot != nullptr) {
        stft.analyze((*pilot)[c], strip, own_pilots[c]);
      }
    }
    for (int i = 0; i < spectra[0].area().height; ++i) {
      const Rect window{strip.x + i * stft.step(), y, stft.side(), stft.side()};
      ratios.measure(constants, spectra, colors, i);
      if (pilot != nullptr) {
        own_pilot_ratios.measure(constants, pilots, colors, i);
      }
      for (int c = 0; c < colors; ++c) {
        std::array<float, lift::kWindowFeatures> whole{};
        describe(ratios.own, c, false, lift::kPower, rows);
        whole[lift::kWindowPower] = describe(ratios.around, c, false, lift::kPowerAround, rows);
        whole[lift::kOtherWindowPower] =
            describe(ratios.around, c, true, lift::kOtherPowerAround, rows);
        describe(pilot_ratios.own, c, false, lift::kPilotPower, rows);
        whole[lift::kPilotWindowPower] =
            describe(pilot_ratios.around, c, false, lift::kPilotPowerAround, rows);
        describe(pilot_ratios.around, c, true, lift::kOtherPilotAround, rows);
        whole[lift::kTexturePower] =
            sum_of_products(rows.row(lift::kPowerAround), constants.shares.row(c), bins);
        whole[lift::kPilotTexturePower] =
            sum_of_products(rows.row(lift::kPilotPowerAround), constants.shares.row(c), bins);
        whole[lift::kTone] = std::clamp(tone(window.x + stft.step(), y + stft.step()), 0.0F, 1.0F);
        const float* luma = pilots[0].row(i);
        const lift::Example example{stft,
                                    window,
                                    c,
                                    rows,
                                    whole,
                                    constants.features[c],
                                    spectra[c].row(i),
                                    pilots[c].row(i),
                                    luma,
                                    c == 0 ? 0 : color_per_luma(pilots[c].row(i), luma, 2 * bins)};
        decide(example, outputs);
        take_texture(example, outputs, taken[c].row(i));
      }
    }
    for (int c = 0; c < colors; ++c) {
      stft.add_synthesis(taken[c], strip, texture[c]);
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(run_pass);
}  // namespace edgewise

namespace edgewise::lift {
namespace {

constexpr float kWeights[] = {
#include "tools/lift/weights.inc"
};
constexpr size_t kWeightsOfPasses = kWindowSides.size() * kWeightsOfPass;
constexpr size_t kWeightsOfKind = kWeightsOfPasses + weight_count(kRefinementLayers);
static_assert(std::size(kWeights) == 2 * kWeightsOfKind, "run ./dev fit");

constexpr double kPictureFall = 2.5;  // the power of the frequency by which a picture's power falls
constexpr double kLowBand = 0.4;      // of a screen's frequency; below it there is only picture
constexpr double kUsualPeriod = 6;    // pixels; it stands in for the period of grain
constexpr double kNearRing = 0.04;    // cycles for each pixel, beyond a bin's own
constexpr double kFarRing = 0.1;
constexpr float kUsualVariance = 1e-3F;
constexpr float kWidestLog = 8;  // the networks have seen no more

Shrinkage::Constants constants_of(const Spectra& spectra, size_t size, double screen_period) {
  const Stft& stft = transform_of(size);
  const WindowSpectrum& spectrum = spectra.of_sides[size];
  Shrinkage::Constants constants{stft, {}, {}, {}, {}};
  const Map& power = spectrum.calm;
  constants.inverse_power = map_of(power.area(), [&](int bin, int c) { return 1 / power(bin, c); });
  constants.has_neighbor = map_of({0, 0, stft.bins(), 2}, [&](int bin, int after) {
    return bin % stft.rows() != after * (stft.rows() - 1);
  });
  const auto cycles = [&](int bin) {
    const auto [x, y] = stft.frequency_of(bin);
    return std::hypot(x, y) * (screen_period > 0 ? screen_period : kUsualPeriod);
  };
  const auto bounded_log = [](double ratio) {
    return std::clamp(static_cast<float>(std::log(ratio)), -kWidestLog, kWidestLog);
  };
  constants.shares = map_of(power.area(), [&](int bin, int c) {
    return spectrum.calm(bin, c) *
           std::pow(std::min(spectrum.calmest(bin, c) / spectrum.typical(bin, c), 1.0F), 2.0F) *
           cycles(bin);
  });
  for (int c = 0; c < power.area().height; ++c) {
    float* shares = constants.shares.row(c);
    const float total = std::reduce(shares, shares + stft.bins());
    float spread = 0;
    for (int bin = 0; bin < stft.bins(); ++bin) {
      shares[bin] /= total;
      spread += shares[bin] * bounded_log(spectrum.typical(bin, c) / power(bin, c));
    }
    const float strength = bounded_log(std::reduce(power.row(0), power.row(0) + stft.bins()) /
                                       static_cast<float>(stft.bins()) / kUsualVariance);
    const Map flat = map_of({0, 0, stft.bins(), 1}, [&](int bin, int) {
      return spectrum.mean(bin, c) * std::pow(cycles(bin), kPictureFall);
    });
    const double lowest = std::max(kLowBand, 1.01 * cycles(1));
    const float picture =
        quantile(values_where(flat, [&](int bin, int) { return cycles(bin) <= lowest; }), 0.5);
    const RadialProfile profile(spectra, c);
    Map& features = constants.features[c] = Map({0, 0, stft.bins(), kFixedFeatures}, 1, 0);
    for (int bin = 0; bin < stft.bins(); ++bin) {
      features(bin, kTypicalPower) = bounded_log(spectrum.typical(bin, c) / power(bin, c));
      features(bin, kCalmestPower) = bounded_log(spectrum.calmest(bin, c) / power(bin, c));
      features(bin, kExcess) = bounded_log(flat(bin, 0) / picture);
      features(bin, kFrequency) = bounded_log(cycles(bin));
      features(bin, kShareOfLuma) = bounded_log(power(bin, c) / power(bin, 0));
      features(bin, kSpread) = spread;
      features(bin, kStrength) = strength;
      features(bin, kIsColor) = c > 0 ? 1 : 0;
      const auto [x, y] = stft.frequency_of(bin);
      const auto ring = [&, own = std::hypot(x, y)](double farther) {
        return profile.at(own + farther);
      };
      features(bin, kOverRing) = bounded_log(power(bin, c) / ring(0));
      features(bin, kNearFall) = bounded_log(ring(0) / ring(kNearRing));
      features(bin, kFarFall) = bounded_log(ring(kNearRing) / ring(kFarRing));
    }
  }
  return constants;
}

}  // namespace

Shrinkage::Shrinkage(const Spectra& spectra, double screen_period, std::span<const float> weights)
    : weights_(weights.first(std::min(weights.size(), kWeightsOfPasses))),
      refinement_(spectra.bands(), weights.subspan(weights_.size())) {
  for (size_t size = 0; size < kWindowSides.size(); ++size) {
    constants_.push_back(constants_of(spectra, size, screen_period));
  }
  fixed_.resize(weights_.size() / kWeightsOfPass);
  for (size_t i = 0; i < fixed_.size(); ++i) {
    const Perceptron network(kLayers, weights.subspan(i * kWeightsOfPass, kWeightsOfPass));
    for (int c = 0; c < constants_[i].shares.area().height; ++c) {
      fixed_[i][c] = network.fix(constants_[i].features[c]);
    }
  }
}

std::span<const float> Shrinkage::fitted_weights(bool for_screen) {
  return std::span<const float>(kWeights).subspan(for_screen ? kWeightsOfKind : 0, kWeightsOfKind);
}

Rect Shrinkage::read_for(const Rect& area) {
  Rect read = Refinement::read_for(area);
  for (size_t i = kWindowSides.size(); i-- > 0;) {
    read = Stft::windows_over(read, kWindowSides[i]);
  }
  return read;
}

ColorPlanes Shrinkage::texture_in(const Parts& parts, const Rect& area,
                                  const Observers& observers) const {
  const ColorPlanes& detail = parts.detail;
  std::array<Rect, kWindowSides.size()> areas;
  areas.back() = Refinement::read_for(area);
  for (size_t i = kWindowSides.size() - 1; i > 0; --i) {
    areas[i - 1] = Stft::windows_over(areas[i], kWindowSides[i]);
  }
  const size_t fitted = fixed_.size();
  ColorPlanes texture;
  ColorPlanes pilot;
  Map earlier;
  pilot.count = texture.count = detail.count;
  for (size_t i = 0; i < std::min(fitted + (observers.of_pass ? 1 : 0), areas.size()); ++i) {
    // A picture has little fine colour, and the refinement sees to that.
    const int colors = i + 1 < areas.size() ? detail.count : 1;
    for (int c = 0; c < colors; ++c) {
      if (i > 0) {
        pilot[c] =
            map_of(areas[i - 1], [&](int x, int y) { return detail[c](x, y) - texture[c](x, y); });
      }
      if (c == 0) {
        earlier = std::move(texture[0]);
      }
      texture[c] = Map(areas[i], 1, 0);
    }
    std::optional<Perceptron> network;
    if (i < fitted) {
      network.emplace(kLayers, weights_.subspan(i * kWeightsOfPass, kWeightsOfPass));
    }
    const auto decide = [&](const Example& example, Plane<float>& outputs) {
      if (network) {
        network->run(example.of_bins, example.of_window, fixed_[i][example.color], outputs);
      } else {
        observers.of_pass(example);
        outputs = Plane<float>({0, 0, example.stft.bins(), kLayers.back()}, 1, 0);
      }
    };
    HWY_DYNAMIC_DISPATCH(run_pass)(constants_[i], detail, i > 0 ? &pilot : nullptr, colors,
                                   parts.shading[0], Stft::windows_over(areas[i], kWindowSides[i]),
                                   decide, texture);
  }
  if (fitted < areas.size()) {
    return texture;
  }
  return refinement_.texture_in(parts, {texture, earlier}, area, observers.of_refinement);
}

}  // namespace edgewise::lift
#endif
