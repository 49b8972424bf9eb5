// SPDX-License-Identifier: LGPL-3.0-or-later
// The affinities in the layouts that affinities-inl.h reads.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "filters/cooccurrence/model.h"
#include "image/plane.h"

namespace edgewise::cooccurrence {

struct AffinityTables {
  static constexpr int kMostByteLabels = 32;

  explicit AffinityTables(const Matrix& affinity)
      : labels(affinity.size()),
        values({0, 0, std::max(labels, 4 * kMaxLanes), labels}, 1, 0),
        bytes(labels <= kMostByteLabels ? labels : 0) {
    for_each_pixel({0, 0, labels, labels}, [&](int b, int a) {
      values(b, a) = static_cast<float>(affinity(a, b));
      const auto own = std::bit_cast<std::array<uint8_t, sizeof(float)>>(values(b, a));
      for (size_t k = 0; k < own.size() && !bytes.empty(); ++k) {
        bytes[a][k * kMostByteLabels + b] = own[k];
      }
    });
  }

  int labels;
  Plane<float> values;  // a row for each label, filled up with zeros
  // For each label, the first bytes of that row's floats, then the second ones, and so on.
  std::vector<std::array<uint8_t, sizeof(float) * kMostByteLabels>> bytes;
};

}  // namespace edgewise::cooccurrence
