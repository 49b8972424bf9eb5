// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/scribble/pattern_models.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "tools/scribble/seeds.h"

namespace edgewise::scribble {
namespace {

// How much each cue counts beside the colour. They overlap, so none counts in full.
constexpr PerCue<float> kCueWeights{0, 0.3F, 0.2F, 0.1F, 0.4F};
constexpr float kRare =
    0.1F;  // of an even share; no pattern is ruled out because the strokes missed it
constexpr double kBlur = 1.5;  // pixels; a single one says little of a pattern

}  // namespace

PatternModels::PatternModels(const Raster& photo, const ImageFormat& format, const Rect& area,
                             const ParallelFor& parallel_for) {
  const StudyCopy copy(RasterView(photo, format), parallel_for);
  if (copy.shows_anything()) {
    cues_ = CueMaps(Overview(copy, 1.0 * photo.area().width / area.width, parallel_for), {},
                    *format.space, parallel_for);
  }
}

Map PatternModels::odds(const Labels& labels) const {
  const Rect& area = labels.area();
  Map odds(area, 1, 0);
  for (int cue = kTintCue; cue < kCues; ++cue) {
    const auto count = static_cast<int>(cues_.bins[cue].size());
    if (count == 0) {
      continue;
    }
    const Plane<int32_t>& bins = cues_.labels[cue];
    const auto bin_at = [&](int x, int y) {
      return bins(std::min(x, bins.area().width - 1), std::min(y, bins.area().height - 1));
    };
    Histograms counts(2, count);
    for_each_pixel(area, [&](int x, int y) {
      if (labels(x, y) != kUnmarked) {
        ++counts[labels(x, y)][bin_at(x, y)];
      }
    });
    const Histograms shares = softened(counts, static_cast<Cue>(cue), cues_.bins[cue]);
    const float rare = kRare / static_cast<float>(count);
    std::vector<float> of_bins(count);
    for (int bin = 0; bin < count; ++bin) {
      of_bins[bin] = kCueWeights[cue] *
                     std::log((shares[kObject][bin] + rare) / (shares[kBackground][bin] + rare));
    }
    for_each_pixel(area, [&](int x, int y) { odds(x, y) += of_bins[bin_at(x, y)]; });
  }
  return blurred(odds, kBlur);
}

}  // namespace edgewise::scribble
