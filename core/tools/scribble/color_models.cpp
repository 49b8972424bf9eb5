// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/scribble/color_models.h"

#include <cmath>
#include <numeric>

#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/palette/palette.h"

namespace edgewise::scribble {
namespace {

// In Lab units.
constexpr float kSimilar = 2.5F;
constexpr float kRelated = 12;
constexpr float kLightnessShare = 0.7F;  // of such a distance; shading changes the lightness
// No colour is ruled out just because the strokes missed it. These are weights against theirs.
constexpr float kRelatedWeight = 0.1F;
constexpr float kAnyColorWeight = 0.01F;
constexpr int kSamples = 4000;  // with more, k-means would take most of the tool's time
constexpr int kClusters = 64;   // enough to tell an object from a background of like colours

Palette palette_of(const Raster& photo, const ImageFormat& format) {
  ColorSamples samples = survey(RasterView(photo, format), photo.area(), kSerial).colors;
  if (samples.size() == 0) {
    return {{}};
  }
  const int step = samples.size() / kSamples + 1;
  ColorSamples fewer;
  for (int i = 0; i < samples.size(); i += step) {
    fewer.weight.push_back(samples.weight[i]);
    for (int c = 0; c < 3; ++c) {
      fewer.lab[c].push_back(samples.lab[c][i]);
    }
  }
  return choose_palette(fewer, kClusters, *format.space);
}

}  // namespace

cooccurrence::Guide find_clusters(const Raster& raster, const cooccurrence::Labeller& labeller,
                                  const ParallelFor& parallel_for) {
  cooccurrence::Guide clusters(raster.area());
  const RasterView view(raster, {raster.color.count, nullptr});
  for_each_band(raster.area(), parallel_for, [&](const Rect& band) {
    Plane<float> packed;
    view.read(band, packed);
    ColorPlanes color(band, view.colors());
    labeller.label(packed, color, clusters);
  });
  return clusters;
}

ColorModels::ColorModels(const Raster& photo, const ImageFormat& format)
    : palette_(palette_of(photo, format)), labeller_(palette_, *format.space) {}

// Similar colours share their counts, and the result sums to 1.
std::vector<float> ColorModels::softened(const std::vector<float>& histogram, float sigma) const {
  const float total = std::reduce(histogram.begin(), histogram.end());
  std::vector<float> result(histogram.size());
  std::vector<float> kernel(histogram.size());
  for (size_t from = 0; from < histogram.size(); ++from) {
    if (histogram[from] <= 0) {
      continue;
    }
    const Lab& own = palette_[from].center;
    std::ranges::transform(palette_, kernel.begin(), [&](const Cluster& other) {
      const Lab& lab = other.center;
      const float z =
          std::hypot(kLightnessShare * (lab[0] - own[0]), lab[1] - own[1], lab[2] - own[2]) / sigma;
      return z < 6 ? std::exp(-z * z / 2) : 0;
    });
    const float share = histogram[from] / total / std::reduce(kernel.begin(), kernel.end());
    for (size_t to = 0; to < result.size(); ++to) {
      result[to] += share * kernel[to];
    }
  }
  return result;
}

void ColorModels::learn(const cooccurrence::Guide& clusters, const Labels& labels, int count) {
  std::vector<float> everything(palette_.size(), kMinWeight);
  chances_.assign(count, std::vector<float>(palette_.size()));
  for_each_pixel(labels.area(), [&](int x, int y) {
    const int cluster = clusters.labels(x, y);
    everything[cluster] += clusters.weight(x, y);
    if (labels(x, y) >= 0) {
      chances_[labels(x, y)][cluster] += std::max(clusters.weight(x, y), kMinWeight);
    }
  });
  everything = softened(everything, kSimilar);
  labels_.clear();
  std::vector<float> totals(palette_.size());
  for (Label label = 0; label < count; ++label) {
    if (std::ranges::max(chances_[label]) > 0) {
      labels_.push_back(label);
      const std::vector<float> vague = softened(chances_[label], kRelated);
      chances_[label] = softened(chances_[label], kSimilar);
      for (size_t i = 0; i < totals.size(); ++i) {
        chances_[label][i] += kRelatedWeight * vague[i] + kAnyColorWeight * everything[i];
        totals[i] += chances_[label][i];
      }
    }
  }
  for (const Label label : labels_) {
    std::ranges::transform(chances_[label], totals, chances_[label].begin(), std::divides{});
  }
}

Map ColorModels::chances(Label label, const cooccurrence::Guide& clusters) const {
  return map_of(clusters.weight.area(), [&, table = chances_[label].data()](int x, int y) {
    return table[clusters.labels(x, y)];
  });
}

}  // namespace edgewise::scribble
