// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/learning.h"

#include <cmath>

#include "base/error.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/grain/measure.h"

namespace edgewise::grain {
namespace {

constexpr float kEverything = 0.95F;  // of the visible pixels
constexpr float kUsualRadius = 10;
constexpr double kUsualTolerance = 0.16;
// The grain for which that radius is right, as a part of the photo's longer side.
constexpr float kUsualGrain = 0.015F;
constexpr float kLeastCohesion = 0.5F;  // for a measured radius, either way
// A smaller patch cannot show a grain, so the region around it helps. It is a part of the longer
// side.
constexpr float kLeastPatch = 0.04F;
constexpr float kCoreDepth = 0.7F;  // of a region's greatest depth; leaks are seldom so deep

// What the grain is measured on: the patch, or without one the white strokes, within the region.
Map sample_of(const Marks& marks, const Map& region) {
  const Rect area = region.area();
  Map marked = averaged_onto(marks.patch, area);
  if (mean_of(values_of(marked)) == 0) {
    marked = averaged_onto(marks.white, area);
  }
  const float covered = mean_of(values_of(marked)) * static_cast<float>(area.pixels());
  const float lacking =
      kLeastPatch * static_cast<float>(std::max(area.width, area.height)) - std::sqrt(covered);
  if (lacking > 0) {
    marked = dilated(map_of(area, [&](int x, int y) { return marked(x, y) > 0; }),
                     static_cast<int>(std::ceil(lacking / 2)));
  }
  const float most = std::max(quantile(values_of(marked), 1), kMinWeight);
  return map_of(area, [&](int x, int y) { return marked(x, y) / most * region(x, y); });
}

}  // namespace

region::Model Texture::model() const {
  region::Model model = finder.model();
  model.grain = grain;
  return model;
}

Texture learn(const region::Finder& photo, const Marks& marks, const ParallelFor& parallel_for) {
  const region::Finder finder = photo.marked(marks, 1, parallel_for);
  region::Grain grain =
      measure_grain(finder.copy(), sample_of(marks, finder.region(0.5)), parallel_for);
  if (grain.bands.empty()) {
    throw Error(
        translatable("The patch is one flat color. Select a patch that shows the texture."));
  }
  return {finder, std::move(grain)};
}

Texture find_again(const StudyCopy& copy, const region::Model& model,
                   const ParallelFor& parallel_for) {
  const region::Finder finder(copy, model, parallel_for);
  return {finder, model.grain.bands.empty() ? measure_grain(copy, finder.region(0.5), parallel_for)
                                            : zoomed(model.grain, finder.zoom())};
}

Texture corrected(const Texture& texture, const Marks& before, const Marks& now,
                  const ParallelFor& parallel_for) {
  const bool is_erased = !is_blank(without(before.white, larger_of(now.white, now.black)));
  const region::Finder finder = is_erased ? texture.finder.marked(now, 1, parallel_for)
                                          : texture.finder.corrected(before, now, 1, parallel_for);
  return {finder, texture.grain.bands.empty()
                      ? measure_grain(finder.copy(), finder.region(0.5), parallel_for)
                      : texture.grain};
}

Map patch_within(const Texture& texture) {
  const Map region = texture.finder.region(0.5);
  const Rect area = region.area();
  const Map depth = labelling::distance_from(map_of(
      area, [&](int x, int y) { return region(x, y) == 0 || !area.grown(-1).contains(x, y); }));
  const float least = kCoreDepth * quantile(values_of(depth), 1);
  return stretched_onto(map_of(area, [&](int x, int y) { return depth(x, y) > least; }),
                        texture.finder.copy().pixels.area());
}

bool marks_everything(const StudyCopy& copy, const Marks& marks) {
  const Map& visible = copy.pixels.weight;
  return mean_of(values_of(product(marks.patch, visible))) >
         kEverything * mean_of(values_of(visible));
}

region::Finder find_texture(const StudyCopy& copy, const Marks& marks, int radius,
                            const ParallelFor& parallel_for) {
  // Pairwise weights smooth the labels over a distance that grows with their square root.
  float cohesion = static_cast<float>(radius * radius) / (kUsualRadius * kUsualRadius);
  if (radius == 0) {
    const Map& sample = is_blank(marks.patch) ? marks.white : marks.patch;
    const auto side = static_cast<float>(std::max(copy.bounds.width, copy.bounds.height));
    cohesion = std::clamp(measure_grain(copy, sample, parallel_for).size / (kUsualGrain * side),
                          kLeastCohesion, 1 / kLeastCohesion);
  }
  return region::Finder(copy, parallel_for).marked(marks, cohesion, parallel_for);
}

double finders_tolerance(double tolerance) {
  return std::pow(tolerance, std::log(0.5) / std::log(kUsualTolerance));
}

region::Outline select_texture(const Image& photo, const Image& sample, int radius,
                               double tolerance, const Host& host) {
  const StudyCopy copy(photo, host.parallel_for);
  Marks marks(copy.pixels.area());
  marks.patch = read_patch(sample, sample.bounds(), host.parallel_for);
  if (is_blank(marks.patch)) {
    throw Error(translatable("Nothing of the layer is selected. Select a part of it first."));
  }
  host.progress(1.0 / 3);
  const region::Finder finder = find_texture(copy, marks, radius, host.parallel_for);
  host.progress(2.0 / 3);
  return finder.outline(photo, copy, finders_tolerance(tolerance), host.parallel_for);
}

}  // namespace edgewise::grain
