// SPDX-License-Identifier: LGPL-3.0-or-later
// The tiny, blurred picture by which a model knows its own photo.
#pragma once

#include <array>
#include <vector>

#include "ops/recognition/pose.h"
#include "ops/study/overview.h"

namespace edgewise::recognition {

inline constexpr int kSampleStep = 6;  // the overview's pixels from one sample to the next
inline constexpr float kSampleBlur = 0.45F * kSampleStep;  // a sample changes little within a step
inline constexpr float kUnitsPerLab = 4;                   // samples are whole numbers
// Lab units. Saving as a JPEG or lying a little off stays below it, and another shot does not.
inline constexpr float kSameSample = 2;

inline constexpr int kLeastSamples = 9;  // fewer would fit anywhere

using Sample = std::array<int, 4>;  // L, a, b and the local contrast

struct Thumbnail {
  [[nodiscard]] Rect grid() const { return reduced(overview, kSampleStep); }
  // The samples cover the overview evenly. This is their distance, in its pixels.
  [[nodiscard]] Place pitch() const {
    return {1.0 * overview.width / grid().width, 1.0 * overview.height / grid().height};
  }
  [[nodiscard]] Place place_of(int column, int row) const {
    return {(column + 0.5) * overview.width / grid().width,
            (row + 0.5) * overview.height / grid().height};
  }
  // Of an image that shows all of the photo.
  [[nodiscard]] Pose whole() const {
    return Pose::of_box({}, {1.0 * overview.width, 1.0 * overview.height});
  }
  // Whether it can tell its own photo from others. The outermost samples are never compared.
  [[nodiscard]] bool is_telling() const {
    return !samples.empty() && grid().grown(-1).pixels() >= kLeastSamples;
  }
  // In Lab units, over the grid.
  [[nodiscard]] Map channel(int c) const;

  Rect photo;
  Rect overview;
  const std::vector<Sample>& samples;  // row by row
};

// What samples are taken from, in Lab units.
std::array<Map, 4> sample_planes(const Overview& overview);

std::vector<Sample> take_samples(const Overview& overview);

// `part` is of the plane's width and height.
float value_at(const Map& plane, const Place& part);

// Where an image lies on the thumbnail's overview.
struct Match {
  Pose pose;
  // 1 where the picture is no longer the same, as after painting on it. It covers the samples that
  // were compared, which are a part of the grid.
  Map differs;
  double differing_share = 0;
};

}  // namespace edgewise::recognition
