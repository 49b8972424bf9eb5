// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/median/smoother.h"

#include <algorithm>
#include <cmath>

#include "filters/guided/channels.h"
#include "filters/median/sets.h"
#include "image/block.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/median/smoother.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using median::kHalfRange;
using median::Settings;

constexpr float kRoomInRange = 1.04F;  // a factor, so that no value lies on the last model
constexpr float kLeastSpan = 1e-3F;    // of the values' size; floats cannot tell finer models apart

HWY_INLINE Floats middle_of(Floats a, Floats b, Floats c) {
  return hn::Max(hn::Min(a, b), hn::Min(hn::Max(a, b), c));
}

// The 3 x 3 median. A pixel takes the place of its transparent neighbours.
void despeckle(const Plane<float>& from, const Plane<float>& alpha, const Rect& band,
               Plane<float>& to) {
  const Rect padded = band.grown(1);
  Plane<float> values(padded);
  Plane<float> weights(padded);
  for (int y = padded.y; y < padded.bottom(); ++y) {
    read_clamped(from, from.area(), padded.x, y, padded.width, values.row(y));
    read_clamped(alpha, from.area(), padded.x, y, padded.width, weights.row(y));
  }
  for_each_vector(band, [&](int x, int y) HWY_ATTR {
    const Floats own = load(values, x, y);
    Floats highest_low = own;
    Floats lowest_high = own;
    Floats middles[3];
    for (int row = 0; row < 3; ++row) {
      Floats v[3];
      for (int i = 0; i < 3; ++i) {
        v[i] = hn::IfThenElse(load(weights, x + i - 1, y + row - 1) > splat(0),
                              load(values, x + i - 1, y + row - 1), own);
      }
      const Floats low = hn::Min(hn::Min(v[0], v[1]), v[2]);
      const Floats high = hn::Max(hn::Max(v[0], v[1]), v[2]);
      highest_low = row == 0 ? low : hn::Max(highest_low, low);
      lowest_high = row == 0 ? high : hn::Min(lowest_high, high);
      middles[row] = middle_of(v[0], v[1], v[2]);
    }
    store(middle_of(highest_low, middle_of(middles[0], middles[1], middles[2]), lowest_high), to, x,
          y);
  });
}

// Maps a range of values to that of the models, with a little room at each end.
class Scale {
 public:
  explicit Scale(const ValueRange& range)
      : middle_(range.middle()),
        span_(std::max(kRoomInRange * range.span(),
                       kLeastSpan * std::max(1.0F, std::abs(middle_)))) {}

  [[nodiscard]] HWY_INLINE Floats to_models(Floats value) const {
    return hn::Clamp((value - splat(middle_)) / splat(span_), splat(-kHalfRange),
                     splat(kHalfRange));
  }

  // A result at an end stands for anything beyond it, so a pixel out there is not clipped.
  [[nodiscard]] HWY_INLINE Floats from_models(Floats result, Floats original) const {
    const auto beyond = hn::Abs(original - splat(middle_)) > splat(kHalfRange * span_);
    const auto agrees = hn::Abs(result - to_models(original)) < splat(0.01F);
    return hn::IfThenElse(hn::And(beyond, agrees), original,
                          hn::MulAdd(result, splat(span_), splat(middle_)));
  }

 private:
  float middle_;
  float span_;
};

void smooth_block(const guided::Images& images, const Settings& settings,
                  const median::Ranges& ranges, Block& block) {
  const Rect& known = block.known();
  const ParallelFor& passes = block.parallel_for();
  ColorPlanes input;
  Plane<float> alpha;
  block.read(input, alpha);

  ColorPlanes guide(known, input.count);
  if (images.guide != nullptr) {
    block.read_guide(*images.guide, guide, alpha);
  }
  const float middle = ranges.guide.middle();
  block.for_each_band(whole_vectors(known, known), [&](const Rect& band) HWY_ATTR {
    for (int c = 0; c < guide.count && images.guide == nullptr; ++c) {
      despeckle(input[c], alpha, band, guide[c]);
    }
    guided::center_on({middle, middle, middle}, guided::Basis::kOpponent, guide, band);
  });
  const float smoothing =
      static_cast<float>(settings.smoothing) * std::max(1.0F, ranges.guide.span());

  const Scale scale(ranges.input);
  ColorPlanes values(known, input.count);
  for (int c = 0; c < input.count; ++c) {
    for_each_vector(whole_vectors(known, known), passes, [&](int x, int y) HWY_ATTR {
      store(scale.to_models(load(input[c], x, y)), values[c], x, y);
    });
  }
  const Rect area = whole_vectors(block.area(), known);
  const Rect weighted = whole_vectors(
      block.area().grown(reach(settings.weighting, settings.radius)).within(known), known);
  const guided::Guide weights{guide.all(), alpha, settings.radius, smoothing * smoothing,
                              block.area()};
  const median::Histograms histograms{
      values, weights, settings.weighting, weighted, area, settings.model_count, passes};
  ColorPlanes result(area, input.count);
  if (settings.models == median::Models::kUniform) {
    solve_uniform(histograms, settings.statistic, result);
  } else {
    (settings.weighting == median::Weighting::kGuided ? median::solve_guided_sets
                                                      : median::solve_transformed_sets)(
        histograms, split_into_sets(histograms), settings.statistic, result);
  }
  for (int c = 0; c < input.count; ++c) {
    for_each_vector(block.area(), passes, [&](int x, int y) HWY_ATTR {
      store(scale.from_models(load(result[c], x, y), load(input[c], x, y)), result[c], x, y);
    });
  }
  block.write({result, alpha}, images.output);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(smooth_block);

namespace median {
namespace {

// The two defaults are about equally close to the true histogram.
int model_count(const Settings& settings) {
  constexpr int kUsualUniformModels = 16;
  if (settings.models == Models::kUniform) {
    return settings.model_count == 0 ? kUsualUniformModels
                                     : std::clamp(settings.model_count, 2, kMaxUniformModels);
  }
  return settings.model_count == 0 ? kUsualModels
                                   : std::clamp(settings.model_count, 2, kMaxAdaptiveModels);
}

}  // namespace

int reach(const Settings& settings) {
  const int splitting = settings.models == Models::kAdaptive
                            ? splitting_reach(settings.radius, model_count(settings))
                            : 0;
  return reach(settings.weighting, settings.radius) + std::max(splitting, 1);
}

void smooth(const guided::Images& images, const Rect& area, const Settings& settings,
            const Ranges& ranges, const ParallelFor& parallel_for) {
  Settings settled = settings;
  settled.model_count = model_count(settings);
  for_each_block(area, reach(settings), parallel_for,
                 [&](const Rect& part, const ParallelFor& passes) {
                   Block block(images.input, part, reach(settings), passes);
                   HWY_DYNAMIC_DISPATCH(smooth_block)(images, settled, ranges, block);
                 });
}

}  // namespace median

}  // namespace edgewise
#endif
