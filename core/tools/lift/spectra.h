// SPDX-License-Identifier: LGPL-3.0-or-later
// The texture's power at each frequency. It is everywhere, and the picture is not, so the calmest
// windows show it alone. Each frequency has calm windows of its own.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "ops/spectrum/stft.h"
#include "tools/lift/model.h"

namespace edgewise::lift {

inline constexpr std::array kWindowSides{64, 32, 16};
// All keep this many frequencies across. So the larger windows serve only the coarse part of a
// texture, and cost little.
inline constexpr int kColumns = 16;
inline constexpr int kBins = kColumns * kColumns / 2;

const Stft& transform_of(size_t size);

// One row for each opponent colour, and a column for each bin.
struct WindowSpectrum {
  // Estimates from the calmest few windows, the calmest quarter and the calmer half. They are the
  // same if no window has picture in it.
  Map calmest;
  Map calm;
  Map typical;
  Map mean;  // of all windows
};

struct Spectra {
  [[nodiscard]] int colors() const { return of_sides[0].calm.area().height; }
  // The deviation of that part of the calm windows' detail which the others have too.
  [[nodiscard]] float everywhere() const;
  // That of a cell, as in cells.h, if it had the brightness of the calm windows.
  [[nodiscard]] float slope_energy() const;
  // The variance of the calm windows in each of the model's bands.
  [[nodiscard]] Bands bands() const;
  // Lowers each band to at most this.
  void limit_to(const Bands& highest);

  std::array<WindowSpectrum, kWindowSides.size()> of_sides;
};

// The geometric mean of the calm windows' power in one colour, at each distance from frequency 0.
class RadialProfile {
 public:
  RadialProfile(const Spectra& spectra, int color);
  [[nodiscard]] double at(double frequency) const;

 private:
  static constexpr int kRingsPerCycle = 48;
  std::array<double, kRingsPerCycle / 2 + 1> logarithms_{};
};

// The power of one window, as in WindowSpectrum, in all sizes around the same middle.
struct WindowPower {
  [[nodiscard]] Bands bands() const;

  Rect window;  // of the largest size
  Map power;    // with one size after the other
};

// Of the windows that fit into the planes.
std::vector<WindowPower> window_powers(const ColorPlanes& detail);

// None if there are too few windows.
std::optional<Spectra> measure_spectra(const std::vector<WindowPower>& all);

}  // namespace edgewise::lift
