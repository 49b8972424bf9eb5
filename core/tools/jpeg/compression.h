// SPDX-License-Identifier: LGPL-3.0-or-later
// Reads from the pixels how a picture was compressed, after Z. Fan and R. de Queiroz,
// "Identification of Bitmap Compression History", 2003. On the file's own grid, each frequency
// takes only multiples of its step.
#pragma once

#include <optional>

#include "image/host.h"
#include "image/image.h"
#include "tools/jpeg/dct.h"

namespace edgewise::jpeg {

inline constexpr std::array kLuma{0.299F, 0.587F, 0.114F};  // JPEG's own, whatever the profile

struct Compression {
  int x = 0;  // where the first whole block starts
  int y = 0;
  BlockValues steps{};   // of the luma, in levels of 255
  float coarseness = 0;  // the steps over those of quality 50
  bool has_full_chroma = false;
  float earlier_coarseness = 0;  // of a harder compression before that one, if it shows
};

// None for a picture that never was a JPEG, or that was scaled or toned since.
std::optional<Compression> measure_compression(const Image& image, const ParallelFor& parallel_for);

}  // namespace edgewise::jpeg
