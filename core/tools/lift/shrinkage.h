// SPDX-License-Identifier: LGPL-3.0-or-later
// Takes a texture out of each window's spectrum. It is empirical Wiener filtering in passes, each
// with smaller windows and the last result as its pilot, as in K. Dabov et al., "Image Denoising by
// Sparse 3-D Transform-Domain Collaborative Filtering", 2007. A small network takes the place of
// the formula for the gain, so that it can also heed a bin's neighbours, and how sure the measure
// is.
#pragma once

#include <functional>

#include "ops/network/perceptron.h"
#include "tools/lift/refinement.h"
#include "tools/lift/spectra.h"

namespace edgewise::lift {

// A network's inputs are of three kinds, in this order. Powers are logarithms, over the texture's.
enum BinFeature : uint8_t {
  kPower,
  kPowerAround,       // in the 3 × 3 bins
  kOtherPowerAround,  // of the brightness for a colour, and of the colours for the brightness
  kPilotPower,
  kPilotPowerAround,
  kOtherPilotAround,
  kBinFeatures,
};
enum WindowFeature : uint8_t {
  kWindowPower,  // the mean of kPowerAround
  kOtherWindowPower,
  kPilotWindowPower,
  kTexturePower,  // the same, with each bin counted by how much it shows of the texture alone
  kPilotTexturePower,
  kTone,
  kWindowFeatures,
};
// These are the same in every window.
enum FixedFeature : uint8_t {
  kTypicalPower,
  kCalmestPower,
  kExcess,  // of the mean power, over a picture's usual fall with the frequency
  kFrequency,
  kShareOfLuma,  // the texture's power in this colour, over that in the brightness
  kIsColor,
  kSpread,    // kTypicalPower, counted as kTexturePower is
  kStrength,  // the texture's own variance
  // A grain's spectrum is round, and level at its middle. Where the measure is not, it has picture.
  kOverRing,
  kNearFall,
  kFarFall,
  kFixedFeatures,
};

// The outputs are the share of a coefficient that goes, and how much of the pilot and of its
// brightness takes the place of that share.
inline constexpr std::array<int, 4> kLayers{int{kBinFeatures} + kWindowFeatures + kFixedFeatures,
                                            24, 12, 4};
inline constexpr size_t kWeightsOfPass = weight_count(kLayers);

// One colour of one window, for the program that fits the networks. Spectra are as in Stft.
struct Example {
  const Stft& stft;
  Rect window;
  int color;
  const Plane<float>& of_bins;
  std::array<float, kWindowFeatures> of_window;
  const Plane<float>& fixed;
  const float* spectrum;
  const float* pilot;
  const float* pilot_luma;
  float color_per_luma;
};

class Shrinkage {
 public:
  // `screen_period` is 0 for grain. `weights` has those of some passes in turn, and after all of
  // them may have the refinement's. They must outlive this.
  Shrinkage(const Spectra& spectra, double screen_period, std::span<const float> weights);
  static std::span<const float> fitted_weights(bool for_screen);

  // The pixels that texture_in() reads for `area`. They may lie outside the image.
  static Rect read_for(const Rect& area);
  static constexpr int kReach = 136;

  // These see the examples of the first step that has no weights.
  struct Observers {
    std::function<void(const Example&)> of_pass;
    std::function<void(const RowExample&)> of_refinement;
  };
  [[nodiscard]] ColorPlanes texture_in(const Parts& parts, const Rect& area,
                                       const Observers& observers = {}) const;

  // What is the same in each window of one size.
  struct Constants {
    const Stft& stft;
    Map inverse_power;            // as in WindowSpectrum
    Map shares;                   // likewise: how each bin counts for kTexturePower
    std::array<Map, 3> features;  // for each colour
    Map has_neighbor;             // 0 or 1: for the bin before in its column, and for the one after
  };

 private:
  std::vector<Constants> constants_;
  std::vector<std::array<Map, 3>>
      fixed_;  // for each pass and colour, as Perceptron::fix() gives it
  std::span<const float> weights_;
  Refinement refinement_;
};

}  // namespace edgewise::lift
