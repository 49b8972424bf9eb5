// SPDX-License-Identifier: LGPL-3.0-or-later
// A small multilayer perceptron, run on many samples at once.
#pragma once

#include <span>
#include <vector>

#include "image/plane.h"

namespace edgewise {

// A layer has each input's weights in turn, and then its biases.
constexpr size_t weight_count(std::span<const int> widths) {
  size_t count = 0;
  for (size_t i = 1; i < widths.size(); ++i) {
    count += static_cast<size_t>(widths[i - 1] + 1) * widths[i];
  }
  return count;
}

class Perceptron {
 public:
  static constexpr int kBatch = 2 * kMaxLanes;

  // `widths` runs from the inputs to the outputs, and all but the first are multiples of 4. Hidden
  // layers are rectified. Both spans must outlive this.
  Perceptron(std::span<const int> widths, std::span<const float> weights);

  // Each row is one input or output, and each column a sample. They come in whole batches.
  void run(const Plane<float>& inputs, Plane<float>& outputs);

  // The same, but faster where many inputs seldom change. After the rows of `inputs` come those
  // that all samples have in `common`, and last those that went into `fixed`.
  void run(const Plane<float>& inputs, std::span<const float> common, const Plane<float>& fixed,
           Plane<float>& outputs);
  // What these last inputs add to the first layer.
  [[nodiscard]] Plane<float> fix(const Plane<float>& last_inputs) const;

 private:
  std::span<const int> widths_;
  std::span<const float> weights_;
  Plane<float> hidden_;
  std::vector<float> biases_;  // of the first layer, with what the common inputs add
};

}  // namespace edgewise
