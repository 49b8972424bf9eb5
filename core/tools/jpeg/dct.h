// SPDX-License-Identifier: LGPL-3.0-or-later
// The orthonormal DCT of one block, as JPEG defines it.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace edgewise::jpeg {

inline constexpr int kBlockSide = 8;
inline constexpr int kBlockPixels = kBlockSide * kBlockSide;

// Row by row: pixels, or frequencies from the lowest.
using BlockValues = std::array<float, kBlockPixels>;

inline float dct_basis(int frequency, int pixel) {
  return static_cast<float>(std::sqrt((frequency == 0 ? 1.0 : 2.0) / kBlockSide) *
                            std::cos(std::numbers::pi * (pixel + 0.5) * frequency / kBlockSide));
}

class BlockDct {
 public:
  BlockDct() {
    for (int k = 0; k < kBlockPixels; ++k) {
      basis_[k] = dct_basis(k / kBlockSide, k % kBlockSide);
      transposed_[k] = dct_basis(k % kBlockSide, k / kBlockSide);
    }
  }

  [[nodiscard]] BlockValues forward(const BlockValues& pixels) const {
    return product(product(basis_, pixels), transposed_);
  }
  [[nodiscard]] BlockValues backward(const BlockValues& frequencies) const {
    return product(product(transposed_, frequencies), basis_);
  }

 private:
  static BlockValues product(const BlockValues& a, const BlockValues& b) {
    using Row [[gnu::vector_size(sizeof(float) * kBlockSide), gnu::aligned(alignof(float))]] =
        float;
    BlockValues result;  // NOLINT(*-member-init): every row is written
    for (int row = 0; row < kBlockPixels; row += kBlockSide) {
      Row sum{};
      for (int i = 0; i < kBlockSide; ++i) {
        sum += a[row + i] * *reinterpret_cast<const Row*>(&b[i * kBlockSide]);
      }
      *reinterpret_cast<Row*>(&result[row]) = sum;
    }
    return result;
  }

  BlockValues basis_{};
  BlockValues transposed_{};
};

}  // namespace edgewise::jpeg
