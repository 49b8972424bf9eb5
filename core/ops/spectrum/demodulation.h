// SPDX-License-Identifier: LGPL-3.0-or-later
// Complex demodulation: the slowly changing amplitude of one wave, on the nodes of tents.h.
#pragma once

#include <array>

#include "ops/resample/tents.h"
#include "ops/spectrum/stft.h"

namespace edgewise {

// The real and the imaginary part, at each node.
using Amplitudes = std::array<Map, 2>;

// Sums value × tent × e^(-2πi f·p) for those `nodes` of `sums`. Outside the map, values are 0.
void demodulate(const Map& map, Frequency frequency, int spacing, const Rect& nodes,
                Amplitudes& sums);

// Adds the real part of amplitude × e^(2πi f·p) to all of `map`, with bilinear amplitudes.
void add_wave(const Amplitudes& amplitudes, Frequency frequency, int spacing, Map& map);

}  // namespace edgewise
