// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/matte/estimate.h"

#include "image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/matte/estimate.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

#ifndef EDGEWISE_MATTE_NETWORKS
#define EDGEWISE_MATTE_NETWORKS
namespace edgewise::matte {
namespace {

// As in tests/bench/fit_matte.py. A layer has each input's weights in turn, and then its biases.
constexpr int kRounds = 3;
constexpr int kFirstLayer = 32;
constexpr int kSecondLayer = 16;
constexpr int kNetworkSize =
    (Clues::kCount + 1) * kFirstLayer + (kFirstLayer + 1) * kSecondLayer + kSecondLayer + 1;
constexpr std::array<float, size_t{kRounds} * kNetworkSize> kWeights{
#include "tools/matte/weights.inc"
};

}  // namespace
}  // namespace edgewise::matte
#endif

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Moves `weights` past the layer.
template <int Outputs, size_t Inputs>
HWY_INLINE std::array<float, Outputs> rectified_layer(const std::array<float, Inputs>& inputs,
                                                      const float*& weights) {
  std::array<float, Outputs> outputs{};
  for (int first = 0; first < Outputs; first += kLanes) {
    // Two sums, so that neither waits for its last addition.
    Floats even = hn::LoadU(kFloats, weights + Inputs * Outputs + first);
    Floats odd = splat(0);
    for (size_t i = 0; i < Inputs; i += 2) {
      even = hn::MulAdd(splat(inputs[i]), hn::LoadU(kFloats, weights + i * Outputs + first), even);
      odd = hn::MulAdd(splat(inputs[i + 1]),
                       hn::LoadU(kFloats, weights + (i + 1) * Outputs + first), odd);
    }
    hn::StoreU(hn::Max(even + odd, splat(0)), kFloats, &outputs[first]);
  }
  weights += (Inputs + 1) * Outputs;
  return outputs;
}

float weigh_clues(const matte::Clues::Values& clues, const float* weights) {
  const auto first = rectified_layer<matte::kFirstLayer>(clues, weights);
  const auto second = rectified_layer<matte::kSecondLayer>(first, weights);
  float sum = weights[matte::kSecondLayer];
  for (int i = 0; i < matte::kSecondLayer; ++i) {
    sum += second[i] * weights[i];
  }
  return sum > 0 ? std::min(sum, 1.0F) : 0;
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(weigh_clues);

Map matte::estimate(const Raster& photo, const RoughMask& rough, const ParallelFor& parallel_for) {
  Map matte = rough.values.copy();
  for (size_t round = 0; round < kRounds; ++round) {
    const Clues clues(photo, rough, matte, round == 0, parallel_for);
    Map next = matte.copy();
    for_each_band(photo.area(), parallel_for, [&](const Rect& band) {
      for_each_pixel(band, [&](int x, int y) {
        if (clues.is_open(x, y)) {
          next(x, y) =
              HWY_DYNAMIC_DISPATCH(weigh_clues)(clues.at(x, y), &kWeights[round * kNetworkSize]);
        }
      });
    });
    matte = std::move(next);
  }
  return matte;
}

}  // namespace edgewise
#endif
