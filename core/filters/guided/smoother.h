// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>

#include "filters/guided/engine.h"
#include "image/host.h"
#include "image/image.h"

namespace edgewise::guided {

// What guides each channel of the input. A grey guide is the same in all three.
enum class Mode : uint8_t {
  kColor,       // all three channels of the guide
  kPerChannel,  // the same channel of the guide; for a grey input, its luminance
  kLuminance,
};

struct Settings {
  int radius = 0;
  double smoothing = 0;  // the square root of ε
  Mode mode = Mode::kColor;
  int subsample = 1;
};

int reach(const Settings& settings);

struct Images {
  const Image& input;
  const Image* guide;  // with the input's bounds, or null for the input itself
  Image& output;
};

// Writes `area` of the output. A pixel counts by the alpha of both input and guide.
void smooth(const Images& images, const Rect& area, const Settings& settings, const Engine& engine,
            const ParallelFor& parallel_for);

}  // namespace edgewise::guided
