// SPDX-License-Identifier: LGPL-3.0-or-later
// The table of steps that most encoders use. Knowing it, a compression can be told even where
// clipping or a second compression has moved each value off its step.
#pragma once

#include <vector>

#include "tools/jpeg/dct.h"

namespace edgewise::jpeg {

// ITU-T T.81, table K.1: the steps of quality 50. Most encoders scale these.
inline constexpr BlockValues kUsualSteps{
    16, 11, 10, 16, 24,  40,  51,  61,  12, 12, 14, 19, 26,  58,  60,  55,
    14, 13, 16, 24, 40,  57,  69,  56,  14, 17, 22, 29, 51,  87,  80,  62,
    18, 22, 37, 56, 68,  109, 103, 77,  24, 35, 55, 64, 81,  104, 113, 92,
    49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98, 112, 100, 103, 99};
inline constexpr int kLargestStep = 255;

BlockValues usual_steps(float coarseness);

struct TableFit {
  float coarseness = 0;  // 0 if none fits
  double evidence = 0;   // in standard deviations of what chance gives
};

// Among the qualities that are coarser than `finest`. The blocks are frequencies, in levels of 255.
TableFit fit_usual_table(std::vector<BlockValues> blocks, float finest);

}  // namespace edgewise::jpeg
