// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/cues/cues.h"

#include <cmath>
#include <limits>

#include "base/random.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/palette/nearest_center.h"

namespace edgewise {
namespace {

// Lengths are in the overview's pixels, and contrasts in the units of L.
constexpr float kColorBlur = 0.6F;        // hides the noise of a photo that was not reduced
constexpr float kLightnessWeight = 0.6F;  // light varies more over one surface than its hue does
constexpr float kTintLightness = 0.12F;   // just enough to tell black from white
constexpr float kBlackLevel = 25;  // added to L before dividing by it, or dark noise would rule
constexpr float kMiddleGrey = 50;
constexpr float kShadeBlur = 3;  // the light falls evenly over this distance
constexpr std::array<float, 3> kGrainSizes{0.5F, 1.1F, 2.5F};
constexpr float kFinerWeight = 0.35F;       // brings the hidden detail to the scale of a slope
constexpr float kFaintestGrain = 0.15F;     // below this, all is equally plain
constexpr float kGrainWindow = 1;           // added to a size, for the window that averages it
constexpr float kDirectionWindow = 2.5F;    // holds a few strands of the finest pattern
constexpr float kDirectionContrast = 0.4F;  // keeps strong and faint stripes in bins of their own
constexpr float kShapeWindow = 3.5F;        // holds a few spots
constexpr float kFaintestShape = 0.7F;      // below this contrast, a JPEG's colours are guesswork
constexpr float kSkewWeight = 1.2F;  // these two give each number of kShapeCue about the same range
constexpr float kHueWeight = 0.5F;

constexpr PerCue<int> kBins{48, 32, 32, 32, 32};  // more would leave a cell too few pixels in each
constexpr int kBinSamples = 6000;                 // over a hundred for each bin
constexpr float kSoftness = 0.7F;  // σ of equation 15, over the usual gap between bins
constexpr float kFarGap = 25;      // variances; beyond it the kernel is 0, and never denormal

// The least σ of each cue, in its own units. A photo of one texture has narrow bins, and would
// otherwise fall apart over differences that nobody sees.
constexpr PerCue<float> kLeastSoftness{2.5F, 2.0F, 0.24F, 0.14F, 0.2F};

struct Slopes {
  Slopes(const Overview& overview, float sigma) {
    const Map smooth = blurred_within(overview.lab.color[0], overview.lab.weight, sigma);
    const Rect area = overview.area();
    const auto at = [&](int x, int y) {
      return smooth(std::clamp(x, 0, area.width - 1), std::clamp(y, 0, area.height - 1));
    };
    across = map_of(area, [&](int x, int y) { return sigma / 2 * (at(x + 1, y) - at(x - 1, y)); });
    down = map_of(area, [&](int x, int y) { return sigma / 2 * (at(x, y + 1) - at(x, y - 1)); });
  }

  [[nodiscard]] float squared(int x, int y) const {
    return across(x, y) * across(x, y) + down(x, y) * down(x, y);
  }

  Map across;
  Map down;
};

Map log_contrast(const Overview& overview, const Slopes& slopes, const Map& gain, int size) {
  const float finer_weight = size == 0 ? kFinerWeight : 0;
  const Map steepness = map_of(overview.area(), [&](int x, int y) {
    const float finer = finer_weight * overview.finer(x, y);
    return std::sqrt(slopes.squared(x, y) + finer * finer);
  });
  const Map mean = blurred_within(steepness, overview.lab.weight, kGrainWindow + kGrainSizes[size]);
  return map_of(overview.area(),
                [&](int x, int y) { return std::log(gain(x, y) * mean(x, y) + kFaintestGrain); });
}

// The structure tensor as a point in a disc, whose angle is twice that of the pattern.
void measure_direction(const Slopes& slopes, const Map& weight, float window, ColorPlanes& cue) {
  const auto pooled = [&](const auto& value) {
    return blurred_within(map_of(weight.area(), value), weight, window);
  };
  const Map total = pooled([&](int x, int y) { return slopes.squared(x, y); });
  const Map& u = slopes.across;
  const Map& v = slopes.down;
  cue[0] = pooled([&](int x, int y) { return u(x, y) * u(x, y) - v(x, y) * v(x, y); });
  cue[1] = pooled([&](int x, int y) { return 2 * u(x, y) * v(x, y); });
  for (const int c : {0, 1}) {
    for_each_pixel(weight.area(), [&](int x, int y) {
      cue[c](x, y) /= total(x, y) + kFaintestGrain * kFaintestGrain;
    });
  }
}

// All three are ratios, so they do not repeat the grain's contrast.
ColorPlanes measure_shape(const Overview& overview, const Slopes& slopes) {
  const Map& weight = overview.lab.weight;
  const Rect area = overview.area();
  const auto pooled = [&](const auto& value) {
    return blurred_within(map_of(area, value), weight, kShapeWindow);
  };
  ColorPlanes detail;
  for (int c = 0; c < 3; ++c) {
    const Map around = blurred_within(overview.lab.color[c], weight, kShadeBlur);
    detail[c] =
        map_of(area, [&](int x, int y) { return overview.lab.color[c](x, y) - around(x, y); });
  }
  const Map light = pooled([&](int x, int y) { return std::abs(detail[0](x, y)); });
  const Map hue = pooled([&](int x, int y) {
    return std::sqrt(detail[1](x, y) * detail[1](x, y) + detail[2](x, y) * detail[2](x, y));
  });
  const Map lighter = pooled(
      [&](int x, int y) { return detail[0](x, y) / (std::abs(detail[0](x, y)) + kFaintestShape); });
  ColorPlanes shape;
  shape.count = 3;
  measure_direction(slopes, weight, kShapeWindow, shape);
  shape[0] = map_of(area, [&](int x, int y) {
    return std::sqrt(shape[0](x, y) * shape[0](x, y) + shape[1](x, y) * shape[1](x, y));
  });
  shape[1] = map_of(area, [&](int x, int y) { return kSkewWeight * lighter(x, y); });
  shape[2] = map_of(area, [&](int x, int y) {
    return kHueWeight * std::log((hue(x, y) + kFaintestShape) / (light(x, y) + kFaintestShape));
  });
  return shape;
}

float squared_gap(const Cluster& a, const Cluster& b) {
  float sum = 0;
  for (int c = 0; c < 3; ++c) {
    sum += (a.center[c] - b.center[c]) * (a.center[c] - b.center[c]);
  }
  return sum;
}

PerCue<ColorPlanes> measure_cues(const Overview& overview, const ParallelFor& parallel_for) {
  const Rect area = overview.area();
  const Map& weight = overview.lab.weight;
  const auto gain_of = [](float lightness) {
    return (kMiddleGrey + kBlackLevel) / (std::max(lightness, 0.0F) + kBlackLevel);
  };
  const Map shade = blurred_within(overview.lab.color[0], weight, kShadeBlur);
  const Map gain = map_of(area, [&](int x, int y) { return gain_of(shade(x, y)); });

  PerCue<ColorPlanes> cues;
  for (ColorPlanes& cue : cues) {
    cue.count = 3;
  }
  parallel_for(3, [&](int c) {
    const Slopes slopes(overview, kGrainSizes[c]);
    cues[kGrainCue][c] = log_contrast(overview, slopes, gain, c);
    if (c == 0) {
      measure_direction(slopes, weight, kDirectionWindow, cues[kDirectionCue]);
    } else if (c == 1) {
      cues[kShapeCue] = measure_shape(overview, slopes);
    }
    cues[kColorCue][c] = blurred_within(overview.lab.color[c], weight, kColorBlur);
  });
  ColorPlanes& color = cues[kColorCue];
  for (const int c : {1, 2}) {
    cues[kTintCue][c] =
        map_of(area, [&](int x, int y) { return color[c](x, y) * gain_of(color[0](x, y)); });
  }
  cues[kTintCue][0] = map_of(area, [&](int x, int y) { return kTintLightness * color[0](x, y); });
  color[0] = map_of(area, [&](int x, int y) { return kLightnessWeight * color[0](x, y); });
  cues[kDirectionCue][2] =
      map_of(area, [&](int x, int y) { return kDirectionContrast * cues[kGrainCue][0](x, y); });
  return cues;
}

// Seeded k-means over the visible pixels.
Palette choose_bins(const ColorPlanes& cue, const Map& weight, int bins, const ColorSpace& space) {
  std::vector<std::pair<int, int>> visible;
  for_each_pixel(weight.area(), [&](int x, int y) {
    if (weight(x, y) > 0) {
      visible.emplace_back(x, y);
    }
  });
  const int count = static_cast<int>(visible.size());
  const int step = divide_up(count, kBinSamples);
  Random random(1);
  ColorSamples samples;
  for (int first = 0; first < count; first += step) {
    const auto [x, y] = visible[first + random.below(std::min(step, count - first))];
    samples.weight.push_back(weight(x, y));
    for (int c = 0; c < 3; ++c) {
      samples.lab[c].push_back(cue[c](x, y));
    }
  }
  return choose_palette(std::move(samples), bins, space);
}

}  // namespace

Lab color_cue(const Lab& lab) { return {kLightnessWeight * lab[0], lab[1], lab[2]}; }

CueMaps::CueMaps(const Overview& overview, PerCue<Palette> given, const ColorSpace& space,
                 const ParallelFor& parallel_for)
    : bins(std::move(given)) {
  PerCue<ColorPlanes> cues = measure_cues(overview, parallel_for);
  parallel_for(kCues, [&](int cue) {
    if (bins[cue].empty()) {
      bins[cue] = choose_bins(cues[cue], overview.lab.weight, kBins[cue], space);
    }
    labels[cue] = sort_into_bins(cues[cue], bins[cue]);
  });
  color = std::move(cues[kColorCue]);
}

Plane<int32_t> sort_into_bins(const ColorPlanes& cue, const Palette& bins) {
  const Rect area = cue[0].area();
  const NearestCenter nearest(bins);
  Plane<int32_t> labels(area);
  Map distances({0, 0, area.width, 1});
  for (int y = area.y; y < area.bottom(); ++y) {
    nearest.find({cue[0].row(y), cue[1].row(y), cue[2].row(y)}, area.width, labels.row(y),
                 distances.row(0));
  }
  return labels;
}

Histograms softened(const Histograms& counts, Cue cue, const Palette& bins) {
  const int size = counts.bins();
  Histograms kernel(size, size);
  Values gaps(size, std::numeric_limits<float>::max() / kFarGap);
  for_each_pixel({0, 0, size, size}, [&](int a, int b) {
    kernel[a][b] = squared_gap(bins[a], bins[b]);
    gaps[a] = a == b ? gaps[a] : std::min(gaps[a], kernel[a][b]);
  });
  const float variance = std::max(kSoftness * kSoftness * quantile(gaps, 0.5),
                                  kLeastSoftness[cue] * kLeastSoftness[cue]);
  for (int bin = 0; bin < size; ++bin) {
    for (float& value : kernel[bin]) {
      value = value < kFarGap * variance ? std::exp(-value / variance / 2) : 0;
    }
    scale_to_one(kernel[bin]);
  }
  Histograms shares(counts.cells(), size);
  for (int cell = 0; cell < counts.cells(); ++cell) {
    std::ranges::copy(kernel.mixed(counts[cell]), shares[cell].begin());
  }
  return shares;
}

}  // namespace edgewise
