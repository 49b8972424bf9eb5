// SPDX-License-Identifier: LGPL-3.0-or-later
// The guided filter of K. He, J. Sun and X. Tang, "Guided Image Filtering", ECCV 2010. In each
// window it fits the input as a linear function of the guide, and a pixel gets the mean of the fits
// that cover it. Means are weighted, both over a window's pixels and over the windows' middle
// pixels, so a transparent pixel is like one outside the image.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "image/host.h"
#include "image/plane.h"
#include "image/tiling.h"

namespace edgewise::guided {

// Variances are differences of float sums, whose error is about this part of the mean square. ε is
// never taken lower, which matters only in high dynamic range.
inline constexpr float kVarianceNoise = 3e-7F;

// All planes of a job cover the same area, which holds the part of the image within 2 x radius of
// `area`. Values must be finite, and are best centred on 0: see channels.h. As unpack() leaves it,
// the weight is 0 in the rest of a row's last vector.
struct Guide {
  std::span<const Plane<float>> channels;  // 1 or 3
  const Plane<float>& weight;
  int radius;
  float epsilon;
  Rect area;  // where results are wanted
};

enum class Output : uint8_t {
  kValues,  // a plane for each channel of the input
  kFits,    // the mean slopes and offsets, laid out as below, to be applied to another guide
};

// For one input: a slope for each channel of the guide, then the offset. For three channels that
// guide themselves: the upper triangle of the symmetric slopes, then three offsets.
constexpr int triangle_size(int channels) { return channels * (channels + 1) / 2; }
constexpr int triangle_index(int i, int j) {
  const int row = i < j ? i : j;
  return row * (3 - row) / 2 + i + j;
}
constexpr int slope_count(int channels, int outputs) {
  return outputs == 1 ? channels : triangle_size(channels);
}
constexpr int fit_count(int channels, int outputs) {
  return slope_count(channels, outputs) + outputs;
}

// A guide's statistics, for any number of inputs. The guide's planes must outlive it.
class PreparedGuide {
 public:
  PreparedGuide() = default;
  PreparedGuide(const PreparedGuide&) = delete;
  PreparedGuide& operator=(const PreparedGuide&) = delete;
  virtual ~PreparedGuide() = default;

  // Fills the guide's `area` of the planes, and may overwrite the rest of them.
  virtual void filter(const Plane<float>& input, Output output, std::span<Plane<float>> planes) = 0;
};

// Does the arithmetic, on the processor or on another device.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  [[nodiscard]] virtual BlockLimits limits() const { return {}; }

  [[nodiscard]] virtual std::unique_ptr<PreparedGuide> prepare(
      const Guide& guide, const ParallelFor& parallel_for) const = 0;

  // As if each channel went through the prepared guide, with half the work.
  virtual void filter_itself(const Guide& guide, Output output, std::span<Plane<float>> planes,
                             const ParallelFor& parallel_for) const = 0;
};

const Engine& cpu_engine();

// What the processor keeps of each window within a radius of a guide's area, as in window-inl.h.
struct Windows {
  Plane<float> inverse_total;  // of the weights
  std::vector<Plane<float>> statistics;
};

Windows measure_windows(const Guide& guide, const ParallelFor& parallel_for);

}  // namespace edgewise::guided
