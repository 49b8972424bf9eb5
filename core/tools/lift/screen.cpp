// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/screen.h"

#include <cmath>

#include "ops/maps/maps.h"

namespace edgewise::lift {
namespace {

// Of the screen's frequency. A steeper fall would ring.
constexpr float kPassed = 0.5F;
constexpr float kStopped = 0.88F;
constexpr double kRim = 0.4;  // of the period

}  // namespace

Screen::Screen(double period)
    : stft_(kWindowSide, kStopped / period < 0.25 ? kWindowSide / 2 : kWindowSide),
      rim_(static_cast<int>(std::lround(kRim * period))) {
  for (int i = 0; i < 2 * stft_.bins(); ++i) {
    const auto [x, y] = stft_.frequency_of(i % stft_.bins());
    gains_.push_back(1 -
                     smooth_step(static_cast<float>(std::hypot(x, y) * period), kPassed, kStopped));
  }
}

Map Screen::without_dots(const Map& detail, const Rect& area, const Rect& bounds) const {
  const Rect windows = Stft::windows_over(area, kWindowSide);
  Map result(area, 1, 0);
  Plane<float> spectra;
  for (int y = windows.y; y + kWindowSide <= windows.bottom(); y += stft_.step()) {
    const Rect strip{windows.x, y, windows.width, kWindowSide};
    stft_.analyze(detail, strip, spectra);
    for (int i = 0; i < spectra.area().height; ++i) {
      std::ranges::transform(gains_, std::span(spectra.row(i), gains_.size()), spectra.row(i),
                             std::multiplies{});
    }
    stft_.add_synthesis(spectra, strip, result);
  }
  // The border cuts the outermost dots, which then have a wrong mean. So the next pixels stand in.
  const Rect inner = area.within(bounds.grown(-rim_));
  if (!inner.empty() && inner != area) {
    for_each_pixel(area, [&](int x, int y) {
      result(x, y) = result(std::clamp(x, inner.x, inner.right() - 1),
                            std::clamp(y, inner.y, inner.bottom() - 1));
    });
  }
  return result;
}

}  // namespace edgewise::lift
