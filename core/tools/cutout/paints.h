// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <array>

namespace edgewise::cutout {

// Beside white and black, a strokes layer may hold these paints, in sRGB. They ask the network
// nothing. As grey, the last two are light and dark, and so still count for the same side.
using Paint = std::array<float, 3>;
inline constexpr Paint kHairPaint{0, 0.6F, 1};
inline constexpr Paint kExactlyInPaint{0, 1, 0};
inline constexpr Paint kExactlyOutPaint{0.45F, 0, 0};

}  // namespace edgewise::cutout
