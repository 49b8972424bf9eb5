// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/jpeg/shrinkage.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/jpeg/shrinkage.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kSide = jpeg::kBlockSide;
constexpr int kHalf = kSide / 2;
constexpr int kOffsets = 16;
// A frequency fades in with its square over that of the threshold, so half is kept at the
// threshold. A hard cut would ring.
constexpr float kFadeSlope = 0.6F;
constexpr float kFadeStart = 0.1F;

// The orthonormal DCT. Even frequencies are symmetric and odd ones antisymmetric, which halves it.
class Dct {
 public:
  Dct() {
    for (int f = 0; f < kSide; ++f) {
      for (int i = 0; i < kHalf; ++i) {
        basis_[f][i] = jpeg::dct_basis(f, i);
      }
    }
  }

  HWY_INLINE void forward(Floats* v, int step) const {
    Floats folded[2][kHalf];
    for (int i = 0; i < kHalf; ++i) {
      folded[0][i] = v[i * step] + v[(kSide - 1 - i) * step];
      folded[1][i] = v[i * step] - v[(kSide - 1 - i) * step];
    }
    for (int f = 0; f < kSide; ++f) {
      Floats sum = splat(0);
      for (int i = 0; i < kHalf; ++i) {
        sum = hn::MulAdd(folded[f % 2][i], splat(basis_[f][i]), sum);
      }
      v[f * step] = sum;
    }
  }

  HWY_INLINE void backward(Floats* v, int step) const {
    Floats folded[2][kHalf];
    for (int i = 0; i < kHalf; ++i) {
      folded[0][i] = folded[1][i] = splat(0);
      for (int f = 0; f < kSide; ++f) {
        folded[f % 2][i] = hn::MulAdd(v[f * step], splat(basis_[f][i]), folded[f % 2][i]);
      }
    }
    for (int i = 0; i < kHalf; ++i) {
      v[i * step] = folded[0][i] + folded[1][i];
      v[(kSide - 1 - i) * step] = folded[0][i] - folded[1][i];
    }
  }

  // Fades out the frequencies below their thresholds, and returns how many are left.
  HWY_INLINE Floats shrink(Floats* block, const jpeg::BlockValues& slopes) const {
    for (int i = 0; i < kSide; ++i) {
      forward(block + i * kSide, 1);
    }
    Floats left = splat(0);
    for (int i = 0; i < kSide; ++i) {
      forward(block + i, kSide);
      for (int k = i; k < kSide * kSide; k += kSide) {
        const Floats kept = k == 0 ? splat(1)
                                   : clamp_to_unit(hn::MulSub(block[k] * block[k], splat(slopes[k]),
                                                              splat(kFadeStart)));
        block[k] = block[k] * kept;
        left = left + kept;
      }
      backward(block + i, kSide);
    }
    for (int i = 0; i < kSide; ++i) {
      backward(block + i * kSide, 1);
    }
    return left;
  }

 private:
  float basis_[kSide][kHalf]{};
};

// Keeps every eighth column together, so that a vector holds the same pixel of blocks side by side.
class Phases {
 public:
  explicit Phases(const Rect& area)
      : area_(area), rows_({0, 0, area.width / kSide, area.height * kSide}, 1, 0) {}

  Phases(const Rect& area, const Plane<float>& plane) : Phases(area) {
    std::vector<float> row(area.width);
    for (int y = area.y; y < area.bottom(); ++y) {
      read_clamped(plane, plane.area(), area.x, y, area.width, row.data());
      for (int x = 0; x < area.width; ++x) {
        *at(area.x + x, y) = row[x];
      }
    }
  }

  HWY_INLINE float* at(int x, int y) {
    const auto column = static_cast<unsigned>(x - area_.x);
    return rows_.at(static_cast<int>(column / kSide),
                    (y - area_.y) * kSide + static_cast<int>(column % kSide));
  }

  // Calls visit(k, vector) for pixel k of the blocks side by side that start at (x, y).
  template <class Visit>
  HWY_INLINE void for_each_in_blocks(int x, int y, const Visit& visit) {
    const ptrdiff_t down = kSide * rows_.stride();
    for (int column = 0; column < kSide; ++column) {
      float* top = at(x + column, y);
      for (int row = 0; row < kSide; ++row) {
        visit(row * kSide + column, top + row * down);
      }
    }
  }

 private:
  Rect area_;
  Plane<float> rows_;
};

void shrink_tile(const Plane<float>& from, const Plane<float>& weight,
                 const jpeg::Shrinkage& shrinkage, const Rect& tile, Plane<float>& to) {
  const Rect padded = Rect::between(tile.x - tile.x % kSide, tile.y - tile.y % kSide,
                                    round_up(tile.right(), kSide), round_up(tile.bottom(), kSide))
                          .grown(kSide);
  Phases values(padded, from);
  Phases weights(padded, weight);
  Phases sums(padded);
  Phases totals(padded);
  const Dct dct;
  jpeg::BlockValues slopes = shrinkage.thresholds;
  for (float& slope : slopes) {
    slope = kFadeSlope / (slope * slope);
  }
  const auto add_blocks = [&](int x, int y) HWY_ATTR {
    Floats block[kSide * kSide];
    Floats say = splat(1);
    values.for_each_in_blocks(x, y, [&](int k, float* at) HWY_ATTR { block[k] = load(at); });
    weights.for_each_in_blocks(x, y,
                               [&](int, float* at) HWY_ATTR { say = hn::Min(say, load(at)); });
    const Floats left = dct.shrink(block, slopes);
    say = say / (shrinkage.is_thorough ? left * hn::Sqrt(left)
                                       : left);  // a plain block has less to get wrong
    sums.for_each_in_blocks(
        x, y, [&](int k, float* at) HWY_ATTR { store(hn::MulAdd(block[k], say, load(at)), at); });
    totals.for_each_in_blocks(x, y, [&](int, float* at) HWY_ATTR { store(load(at) + say, at); });
  };
  // All offsets of a row of blocks come together, while its pixels are in the cache.
  for (int top = padded.y; top < tile.bottom(); top += kSide) {
    for (int offset = 0; offset < kOffsets * (shrinkage.is_thorough ? 2 : 1); ++offset) {
      const int i = offset / 4 % 4;
      const int j = offset % 4;
      const int y = top + 2 * j + (i + offset / kOffsets) % 2;
      for (int x = padded.x + 2 * i + (j + offset / kOffsets) % 2;
           x < tile.right() && y < tile.bottom(); x += kSide * kLanes) {
        add_blocks(x, y);
      }
    }
  }
  for (int y = tile.y; y < tile.bottom(); ++y) {
    for (int x = tile.x; x < tile.right(); ++x) {
      *to.at(x, y) = *totals.at(x, y) > 0 ? *sums.at(x, y) / *totals.at(x, y) : *from.at(x, y);
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(shrink_tile);

void jpeg::shrink(const Plane<float>& from, const Plane<float>& weight, const Shrinkage& shrinkage,
                  const Rect& area, Plane<float>& to, const ParallelFor& parallel_for) {
  // Pixels. Wide enough that the margin costs little, and small enough for a core's own cache.
  constexpr int kTileWidth = 360;
  constexpr int kTileHeight = 192;
  for_each_tile(area, kTileWidth, kTileHeight, parallel_for, [&](const Rect& tile) {
    HWY_DYNAMIC_DISPATCH(shrink_tile)(from, weight, shrinkage, tile, to);
  });
}

}  // namespace edgewise
#endif
