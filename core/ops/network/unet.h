// SPDX-License-Identifier: LGPL-3.0-or-later
// A small convolutional network that sees far and still answers for each pixel: O. Ronneberger,
// P. Fischer and T. Brox, "U-Net: Convolutional Networks for Biomedical Image Segmentation", 2015.
// Here the skipped values are added, and not set beside the others. tools/fit/unet.py trains it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "image/raster.h"

namespace edgewise {

// Planes of one size, with a rim of zeros around them.
class Channels {
 public:
  Channels() = default;
  Channels(int width, int height, int count);  // only the rim is set

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int count() const { return count_; }
  // From a row of one channel to that of the next. The next row follows its last channel.
  [[nodiscard]] ptrdiff_t stride() const { return rows_.stride(); }
  [[nodiscard]] float* row(int channel, int y) { return rows_.at(0, y * count_ + channel); }
  [[nodiscard]] const float* row(int channel, int y) const {
    return rows_.at(0, y * count_ + channel);
  }
  // After whole vectors were written to a row of each channel.
  void restore_rim(int y);

 private:
  int width_ = 0;
  int height_ = 0;
  int count_ = 0;
  Plane<float> rows_;
};

class UNet {
 public:
  // `widths` are the channels of each level, from the finest on. The last two must be equal, and
  // like `outputs` all are multiples of 4.
  struct Shape {
    int inputs;
    std::span<const int> widths;
    int outputs;

    // visit(inputs, outputs, side) for each layer, in the order in which they run.
    constexpr void for_each_layer(const auto& visit) const {
      visit(inputs, widths[0], 3);
      for (size_t level = 1; level < widths.size(); ++level) {
        visit(widths[level - 1], widths[level], 3);
        visit(widths[level], widths[level], 3);
      }
      for (size_t level = widths.size() - 1; level-- > 0;) {
        visit(widths[level], widths[level > 0 ? level - 1 : 0], 3);
      }
      visit(widths[0], outputs, 1);
    }
    [[nodiscard]] constexpr size_t weight_count() const {
      size_t count = 0;
      for_each_layer(
          [&](size_t from, size_t to, size_t side) { count += (from * side * side + 1) * to; });
      return count;
    }
    // The sides of the input must be multiples of this.
    [[nodiscard]] constexpr int step() const { return 1 << (widths.size() - 1); }
  };

  static constexpr float kWeightUnit = 1.0F / 1024;

  // Each layer has its weights by output, input, row and column, and then its biases.
  UNet(const Shape& shape, std::span<const int16_t> weights);

  // Only the pixels of `wanted` are set.
  [[nodiscard]] Channels run(Channels inputs, const Rect& wanted) const;

  struct Layer {
    int inputs;
    int outputs;
    // For each group of outputs and each term of the sum: the biases, then by input and column.
    std::vector<float> weights;
  };

 private:
  std::vector<Layer> layers_;
};

}  // namespace edgewise
