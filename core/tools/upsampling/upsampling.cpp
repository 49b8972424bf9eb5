// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/upsampling/upsampling.h"

#include <algorithm>
#include <cmath>

#include "ops/resample/enlarge.h"

namespace edgewise::upsampling {
namespace {

constexpr double kWidestRadius = 64;  // the guide's pixels; the median's cost grows with it

median::Settings filter_for(const Settings& settings, const Rect& small, const Rect& guide) {
  const double ratio = std::max(static_cast<double>(guide.width) / small.width,
                                static_cast<double>(guide.height) / small.height);
  return {settings.method == Method::kMode ? median::Statistic::kMode : median::Statistic::kMedian,
          static_cast<int>(std::clamp(std::round(settings.radius * ratio), 1.0, kWidestRadius)),
          settings.smoothing};
}

}  // namespace

int reach(const Settings& settings, const Rect& small, const Rect& guide) {
  const median::Settings filter = filter_for(settings, small, guide);
  return settings.method == Method::kGuided ? guided::reach({filter.radius})
                                            : median::reach(filter);
}

void enlarge(const guided::Images& images, const Rect& area, const Settings& settings,
             const median::Ranges& ranges, const guided::Engine& engine,
             const ParallelFor& parallel_for) {
  // The median and the mode choose among values, so they are given no made-up ones.
  const StretchedImage large(
      images.input, images.guide->bounds(),
      settings.method == Method::kGuided ? Interpolation::kBilinear : Interpolation::kNearest);
  const median::Settings filter = filter_for(settings, images.input.bounds(), large.bounds());
  const guided::Images joint{large, images.guide, images.output};
  if (settings.method == Method::kGuided) {
    guided::smooth(joint, area, {filter.radius, filter.smoothing}, engine, parallel_for);
  } else {
    median::smooth(joint, area, filter, ranges, parallel_for);
  }
}

}  // namespace edgewise::upsampling
