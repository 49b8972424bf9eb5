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

// As in tools/fit/matte.py. A layer has each input's weights in turn, and then its biases.
constexpr int kRounds = 3;
constexpr int kFirstLayer = 32;
constexpr int kSecondLayer = 16;
constexpr int kNetworkSize =
    (Features::kCount + 1) * kFirstLayer + (kFirstLayer + 1) * kSecondLayer + kSecondLayer + 1;
constexpr float kWeights[] = {
#include "tools/matte/weights.inc"
};
static_assert(std::size(kWeights) == size_t{kRounds} * kNetworkSize, "run ./dev fit");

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

float evaluate_network(const matte::Features::Values& features, const float* weights) {
  const auto first = rectified_layer<matte::kFirstLayer>(features, weights);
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

HWY_EXPORT(evaluate_network);

Map matte::estimate(const Raster& photo, const RoughMask& rough, const ParallelFor& parallel_for) {
  Map matte = rough.values.copy();
  for (size_t round = 0; round < kRounds; ++round) {
    const Features features(photo, rough, matte, round == 0, parallel_for);
    Map next = matte.copy();
    for_each_band(photo.area(), parallel_for, [&](const Rect& band) {
      for_each_pixel(band, [&](int x, int y) {
        if (features.is_open(x, y)) {
          next(x, y) = HWY_DYNAMIC_DISPATCH(evaluate_network)(features.at(x, y),
                                                              &kWeights[round * kNetworkSize]);
        }
      });
    });
    matte = std::move(next);
  }
  return matte;
}

}  // namespace edgewise
#endif
