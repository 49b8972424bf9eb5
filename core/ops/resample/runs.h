// SPDX-License-Identifier: LGPL-3.0-or-later
// Rows whose values come in runs of equal length, as between an image and a reduced copy. For the
// usual lengths, the compiler vectorises these loops with the caller's instruction set.
#pragma once

#include <cstddef>

namespace edgewise {

// Gives `count` sums.
template <int kLength = 0>
[[gnu::always_inline]] inline void sum_runs(const float* from, int length, int count, float* to) {
  if constexpr (kLength == 0) {
    switch (length) {
      case 1:
        sum_runs<1>(from, length, count, to);
        return;
      case 2:
        sum_runs<2>(from, length, count, to);
        return;
      case 4:
        sum_runs<4>(from, length, count, to);
        return;
      default:
        break;
    }
  }
  const ptrdiff_t run = kLength > 0 ? kLength : length;
  for (ptrdiff_t i = 0; i < count; ++i) {
    float sum = from[i * run];
    for (ptrdiff_t k = 1; k < run; ++k) {
      sum += from[i * run + k];
    }
    to[i] = sum;
  }
}

// Takes `count` values.
template <int kLength = 0>
[[gnu::always_inline]] inline void repeat_into_runs(const float* from, int length, int count,
                                                    float* to) {
  if constexpr (kLength == 0) {
    switch (length) {
      case 1:
        repeat_into_runs<1>(from, length, count, to);
        return;
      case 2:
        repeat_into_runs<2>(from, length, count, to);
        return;
      case 4:
        repeat_into_runs<4>(from, length, count, to);
        return;
      default:
        break;
    }
  }
  const ptrdiff_t run = kLength > 0 ? kLength : length;
  for (ptrdiff_t i = 0; i < count; ++i) {
    const float value = from[i];
    for (ptrdiff_t k = 0; k < run; ++k) {
      to[i * run + k] = value;
    }
  }
}

}  // namespace edgewise
