// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/network/perceptron.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/network/perceptron.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kOutputsAtOnce = 4;

// Rows of samples.
struct Rows {
  const float* first;
  ptrdiff_t stride;
  ptrdiff_t count;
};

// For two vectors of samples, so that each weight that is loaded serves twice. `added` has a row
// for each output, or none.
template <bool kRectifies>
HWY_INLINE void run_layer(const Rows from, const float* weights, const float* biases,
                          const Rows added, ptrdiff_t outputs, float* to, ptrdiff_t to_stride) {
  for (ptrdiff_t first = 0; first < outputs; first += kOutputsAtOnce) {
    Floats sums[kOutputsAtOnce][2];
    for (int k = 0; k < kOutputsAtOnce; ++k) {
      sums[k][0] = sums[k][1] = splat(biases[first + k]);
      if (added.count > 0) {
        sums[k][0] = sums[k][0] + load(added.first + (first + k) * added.stride);
        sums[k][1] = sums[k][1] + load(added.first + (first + k) * added.stride + kLanes);
      }
    }
    for (ptrdiff_t i = 0; i < from.count; ++i) {
      const Floats left = load(from.first + i * from.stride);
      const Floats right = load(from.first + i * from.stride + kLanes);
      for (int k = 0; k < kOutputsAtOnce; ++k) {
        const Floats weight = splat(weights[i * outputs + first + k]);
        sums[k][0] = hn::MulAdd(left, weight, sums[k][0]);
        sums[k][1] = hn::MulAdd(right, weight, sums[k][1]);
      }
    }
    for (int k = 0; k < 2 * kOutputsAtOnce; ++k) {
      const Floats sum = sums[k / 2][k % 2];
      store(kRectifies ? hn::Max(sum, splat(0)) : sum,
            to + (first + k / 2) * to_stride + k % 2 * kLanes);
    }
  }
}

void run_layers(std::span<const int> widths, const float* all_weights, const float* first_biases,
                const Plane<float>& inputs, const Plane<float>& fixed, Plane<float>& hidden,
                Plane<float>& outputs) {
  for (int x = 0; x < inputs.area().width; x += 2 * kLanes) {
    Rows from{inputs.at(x, 0), inputs.stride(), inputs.area().height};
    Rows added{fixed.area().empty() ? nullptr : fixed.at(x, 0), fixed.stride(),
               fixed.area().height};
    const float* weights = all_weights;
    const float* biases = first_biases;
    for (size_t layer = 1; layer + 1 < widths.size(); ++layer) {
      float* to = hidden.at(static_cast<int>(layer % 2) * Perceptron::kBatch, 0);
      run_layer<true>(from, weights, biases, added, widths[layer], to, hidden.stride());
      weights += weight_count(widths.subspan(layer - 1, 2));
      biases = weights + ptrdiff_t{widths[layer]} * widths[layer + 1];
      from = {to, hidden.stride(), widths[layer]};
      added = {};
    }
    run_layer<false>(from, weights, biases, added, widths.back(), outputs.at(x, 0),
                     outputs.stride());
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(run_layers);

Perceptron::Perceptron(std::span<const int> widths, std::span<const float> weights)
    : widths_(widths), weights_(weights), hidden_({0, 0, 2 * kBatch, std::ranges::max(widths)}) {
  assert(weights.size() == weight_count(widths));
}

void Perceptron::run(const Plane<float>& inputs, Plane<float>& outputs) {
  run(inputs, {}, {}, outputs);
}

void Perceptron::run(const Plane<float>& inputs, std::span<const float> common,
                     const Plane<float>& fixed, Plane<float>& outputs) {
  assert(inputs.area().width % kBatch == 0);
  const size_t width = widths_[1];
  const auto own = weights_.subspan(widths_[0] * width, width);
  biases_.assign(own.begin(), own.end());
  for (size_t i = 0; i < common.size(); ++i) {
    for (size_t k = 0; k < width; ++k) {
      biases_[k] += common[i] * weights_[(inputs.area().height + i) * width + k];
    }
  }
  outputs.reset({0, 0, inputs.area().width, widths_.back()});
  HWY_DYNAMIC_DISPATCH(run_layers)(widths_, weights_.data(), biases_.data(), inputs, fixed, hidden_,
                                   outputs);
}

Plane<float> Perceptron::fix(const Plane<float>& last_inputs) const {
  Plane<float> fixed({0, 0, last_inputs.area().width, widths_[1]}, 1, 0);
  const int first = widths_[0] - last_inputs.area().height;
  for (int k = 0; k < widths_[1]; ++k) {
    for_each_pixel(last_inputs.area(), [&](int x, int i) {
      fixed(x, k) += last_inputs(x, i) * weights_[(first + i) * widths_[1] + k];
    });
  }
  return fixed;
}

}  // namespace edgewise
#endif
